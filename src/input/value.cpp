#include "input/value.hpp"

#include <algorithm>

namespace courant {

std::unique_ptr<Value> Value::make(Kind kind, Source source, std::string place) {
  auto value = std::make_unique<Value>();
  value->kind = kind;
  value->source = source;
  value->place = std::move(place);
  return value;
}

Value* Value::find(std::string_view name) const {
  if (kind != Kind::table) return nullptr;
  const auto found = std::ranges::find(children, name, &Value::key);
  return found == children.end() ? nullptr : found->get();
}

Value& Value::put(std::string_view name, std::unique_ptr<Value> child) {
  child->parent = this;
  child->key = name;
  const auto old = std::ranges::find(children, name, &Value::key);
  if (old == children.end()) return *children.emplace_back(std::move(child));
  *old = std::move(child);
  return **old;
}

Value& Value::append(std::unique_ptr<Value> child) {
  child->parent = this;
  child->key = std::to_string(children.size() + 1);
  return *children.emplace_back(std::move(child));
}

void Value::remove(std::string_view name) {
  const auto found = std::ranges::find(children, name, &Value::key);
  if (found != children.end()) children.erase(found);
}

std::string Value::path() const {
  if (parent == nullptr) return "";
  if (parent->kind == Kind::list) return parent->path() + '[' + key + ']';
  return parent->parent == nullptr ? key : parent->path() + '.' + key;
}

bool Value::has_override() const {
  return source == Source::command_line || std::ranges::any_of(children, &Value::has_override);
}

}  // namespace courant
