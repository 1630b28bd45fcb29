#include "io/json.hpp"

#include <limits>
#include <nlohmann/json.hpp>
#include <stdexcept>

namespace courant {
namespace {

using Tree = nlohmann::ordered_json;

constexpr int deepest_nesting = 64;

// NOLINTBEGIN(misc-no-recursion): JSON is a tree, and its depth is bounded.
struct ToTree {
  Tree operator()(std::monostate /*null*/) const { return nullptr; }
  Tree operator()(const auto& scalar) const { return scalar; }
  Tree operator()(const Json::Array& items) const {
    Tree tree = Tree::array();
    for (const Json& item : items) tree.push_back(std::visit(*this, item.value()));
    return tree;
  }
  Tree operator()(const Json::Object& members) const {
    Tree tree = Tree::object();
    for (const auto& [key, member] : members) tree[key] = std::visit(*this, member.value());
    return tree;
  }
};

Json from_tree(const Tree& tree) {
  if (tree.is_object()) {
    Json::Object members;
    for (const auto& item : tree.items()) members.emplace_back(item.key(), from_tree(item.value()));
    return members;
  }
  if (tree.is_array()) {
    Json::Array items;
    for (const Tree& item : tree) items.push_back(from_tree(item));
    return items;
  }
  if (tree.is_string()) return tree.get<std::string>();
  if (tree.is_boolean()) return tree.get<bool>();
  if (!tree.is_number()) return {};
  const auto number = tree.get<double>();
  const bool fits = number < static_cast<double>(std::numeric_limits<Index>::max());
  return tree.is_number_integer() && fits ? Json(tree.get<Index>()) : Json(number);
}
// NOLINTEND(misc-no-recursion)

}  // namespace

std::optional<Json> Json::parse(std::string_view text) {
  const auto limit_depth = [](int depth, Tree::parse_event_t /*event*/, Tree& /*parsed*/) {
    if (depth > deepest_nesting) throw std::length_error("nested too deeply");
    return true;
  };
  try {
    return from_tree(Tree::parse(text, limit_depth));
  } catch (const Tree::exception&) {
    return std::nullopt;
  } catch (const std::length_error&) {
    return std::nullopt;
  }
}

Json& Json::operator[](std::string_view key) {
  if (std::holds_alternative<std::monostate>(value_)) value_ = Object();
  auto& members = std::get<Object>(value_);
  for (auto& [name, member] : members) {
    if (name == key) return member;
  }
  return members.emplace_back(key, Json()).second;
}

void Json::push_back(Json item) {
  if (std::holds_alternative<std::monostate>(value_)) value_ = Array();
  std::get<Array>(value_).push_back(std::move(item));
}

const Json& Json::at(std::string_view key) const {
  static const Json null;
  if (const auto* members = std::get_if<Object>(&value_)) {
    for (const auto& [name, member] : *members) {
      if (name == key) return member;
    }
  }
  return null;
}

std::optional<double> Json::number() const {
  if (const auto* whole = std::get_if<Index>(&value_)) return static_cast<double>(*whole);
  if (const auto* real = std::get_if<double>(&value_)) return *real;
  return std::nullopt;
}

std::optional<std::string> Json::text() const {
  if (const auto* held = std::get_if<std::string>(&value_)) return *held;
  return std::nullopt;
}

std::string Json::dump() const {
  return std::visit(ToTree(), value_).dump(2, ' ', false, Tree::error_handler_t::replace) + '\n';
}

}  // namespace courant
