#include "input/entry.hpp"

#include <fmt/format.h>

#include <cmath>

#include "input/unread.hpp"
#include "input/value.hpp"

namespace courant {
namespace {

using Kind = Value::Kind;

std::string describe(const Value& value) {
  if (value.kind == Kind::table) return "a table";
  if (value.kind == Kind::list) return fmt::format("a list of {}", value.children.size());
  if (value.kind == Kind::text) return "the text " + in_quotes(value.text);
  if (value.kind == Kind::number) return fmt::format("{}", value.number);
  return value.boolean ? "true" : "false";
}

/// Adds `key` to `table` as a default.
Value& add_fallback(Value& table, std::string_view key, Kind kind) {
  return table.put(key, Value::make(kind, Value::Source::fallback, table.place));
}

}  // namespace

std::string Entry::place() const { return value_->place; }
std::string Entry::path() const { return value_->path(); }

Error Entry::error(const std::string& message) const { return bad_input(place() + ": " + message); }

Error Entry::must_be(std::string_view expected) const {
  return error(fmt::format("{} must be {}, not {}", path(), expected, describe(*value_)));
}

bool Entry::is_table() const { return value_->kind == Kind::table; }
bool Entry::is_list() const { return value_->kind == Kind::list; }
bool Entry::is_text() const { return value_->kind == Kind::text; }
bool Entry::is_number() const { return value_->kind == Kind::number; }
bool Entry::is_override() const { return value_->source == Value::Source::command_line; }

std::string Entry::text() const {
  if (!is_text()) throw must_be("text in quotes");
  return value_->text;
}

bool Entry::boolean() const {
  if (value_->kind != Kind::boolean) throw must_be("true or false");
  return value_->boolean;
}

double Entry::literal() const {
  if (!is_number() || !std::isfinite(value_->number)) throw must_be("a finite number");
  return value_->number;
}

std::size_t Entry::choice(const Names& names, std::string_view kind) const {
  const std::string word = text();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (canonical_name(names[i]) != canonical_name(word)) continue;
    value_->text = names[i];
    return i;
  }
  throw error(fmt::format("unknown {} {}{}", kind, in_quotes(word), suggestion(word, names)));
}

std::vector<Entry> Entry::list() const {
  if (!is_list()) throw must_be("a list");
  std::vector<Entry> items;
  items.reserve(value_->children.size());
  for (const auto& child : value_->children) items.emplace_back(*child);
  return items;
}

std::vector<Entry> Entry::list(std::size_t count, std::string_view meaning) const {
  if (!is_list() || value_->children.size() != count) {
    throw must_be(fmt::format("a list of {} ({})", count, meaning));
  }
  return list();
}

Names Entry::keys() const {
  if (!is_table()) throw must_be("a table");
  Names names;
  for (const auto& child : value_->children) names.push_back(child->key);
  return names;
}

std::optional<Entry> Entry::find(std::string_view key) const {
  if (!is_table()) throw must_be("a table");
  value_->asked.emplace(key);
  Value* const child = value_->find(key);
  return child == nullptr ? std::nullopt : std::optional(Entry(*child));
}

Entry Entry::require(std::string_view key) const {
  if (const auto entry = find(key)) return *entry;
  const std::string name(key);
  throw missing({name}, value_->parent == nullptr ? fmt::format("[{}] is missing", name)
                                                  : fmt::format("{}.{} is missing", path(), name));
}

Error Entry::missing(const Names& keys, const std::string& message) const {
  return slip(keys).value_or(error(message));
}

std::optional<Error> Entry::slip(const Names& keys) const { return blame_slip(*value_, keys); }

Entry Entry::get(std::string_view key, double fallback) const {
  if (!find(key)) add_fallback(*value_, key, Kind::number).number = fallback;
  return require(key);
}

Entry Entry::get(std::string_view key, const std::string& fallback) const {
  if (!find(key)) add_fallback(*value_, key, Kind::text).text = fallback;
  return require(key);
}

bool Entry::flag(std::string_view key, bool fallback) const {
  if (!find(key)) add_fallback(*value_, key, Kind::boolean).boolean = fallback;
  return require(key).boolean();
}

Entry Entry::table(std::string_view key) const {
  if (!find(key)) add_fallback(*value_, key, Kind::table);
  const Entry entry = require(key);
  if (!entry.is_table()) throw entry.must_be("a table");
  return entry;
}

void Entry::without_effect(const Names& keys, const std::string& reason) const {
  for (const std::string& key : keys) value_->idle[key] = reason;
}

void Entry::drop(std::string_view key) const { value_->remove(key); }

}  // namespace courant
