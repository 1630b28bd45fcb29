#include "input/unread.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace courant {
namespace {

bool is_unread(const Value& value) {
  return value.parent->kind == Value::Kind::table && !value.parent->asked.contains(value.key);
}

bool is_idle(const Value& value) {
  return is_unread(value) && value.parent->idle.contains(value.key);
}

bool is_section(const Value& value) {
  return value.kind == Value::Kind::table && value.parent->parent == nullptr;
}

/// `key "gama" in [equation]`, or `table [tme]`.
std::string describe_unread(const Value& value) {
  const std::string key = in_quotes(value.key);
  if (is_section(value)) return fmt::format("table [{}]", key.substr(1, key.size() - 2));
  if (value.parent->parent == nullptr) return "key " + key;
  const std::string table = value.parent->path();
  return fmt::format("key {} in {}", key, is_section(*value.parent) ? '[' + table + ']' : table);
}

/// The one section that takes a key of this name, if there is just one.
const Value* home_of(const Value& value) {
  const Value* root = &value;
  while (root->parent != nullptr) root = root->parent;
  const auto takes_it = [&](const auto& section) { return section->asked.contains(value.key); };
  if (std::ranges::count_if(root->children, takes_it) != 1) return nullptr;
  const Value* const home = std::ranges::find_if(root->children, takes_it)->get();
  return home->find(value.key) == nullptr ||
                 home->find(value.key)->source == Value::Source::fallback
             ? home
             : nullptr;
}

/// Of equally near words, those in `wanted` are suggested first.
Error unknown(const Value& value, Names wanted) {
  wanted.insert(wanted.end(), value.parent->asked.begin(), value.parent->asked.end());
  const Value* const home = nearest_word(value.key, wanted) ? nullptr : home_of(value);
  return bad_input(fmt::format("{}: unknown {}{}", value.place, describe_unread(value),
                               home != nullptr ? fmt::format("; it belongs in [{}]", home->key)
                                               : suggestion(value.key, wanted)));
}

const Value* find_slip(const Value& table, const Names& keys, bool only_tables) {
  for (const auto& child : table.children) {
    if (!is_unread(*child) || is_idle(*child)) continue;
    if (only_tables && child->kind != Value::Kind::table) continue;
    if (std::ranges::find(keys, child->key) != keys.end()) continue;
    if (nearest_word(child->key, keys)) return child.get();
  }
  return nullptr;
}

}  // namespace

std::optional<Error> blame_slip(const Value& table, const Names& keys) {
  // The root's required keys are tables, and "title" must not pass for a slip for "time".
  const bool is_root = table.parent == nullptr;
  if (const Value* slip = find_slip(table, keys, is_root)) return unknown(*slip, keys);
  // A table that the user named is no sign of a slip in its neighbours, as k1 and k2 of [data]
  // show. But `--set time.end=1` makes a section that the file may hold under a wrong name.
  if (is_root || table.source == Value::Source::file) return std::nullopt;
  if (table.source == Value::Source::command_line && !is_section(table)) return std::nullopt;
  if (const Value* slip = find_slip(*table.parent, {table.key}, true)) {
    return unknown(*slip, {table.key});
  }
  return std::nullopt;
}

void reject_unread_keys(Value& value, bool drop_idle) {
  std::erase_if(value.children, [&](const auto& child) {
    return drop_idle && is_idle(*child) && !child->has_override();
  });
  for (const auto& child : value.children) {
    if (is_idle(*child)) {
      throw bad_input(fmt::format("{}: {} has no effect {}", child->place, describe_unread(*child),
                                  value.idle.at(child->key)));
    }
    if (is_unread(*child)) throw unknown(*child, {});
    reject_unread_keys(*child, drop_idle);
  }
}

}  // namespace courant
