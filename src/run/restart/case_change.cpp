#include "run/restart/case_change.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

namespace courant {
namespace {

bool may_change(const std::string& key) {
  constexpr std::array<std::string_view, 7> free{
      "time.end", "time.steps", "time.steady", "time.max_dt", "grid.ranks", "solver", "output"};
  return std::ranges::any_of(free, [&](std::string_view name) {
    return key.starts_with(name) &&
           (key.size() == name.size() || key[name.size()] == '.' || key[name.size()] == '[');
  });
}

std::string value_of(const Case& setup, const std::string& key) {
  const auto found = setup.flattened.find(key);
  return found == setup.flattened.end() ? "not set" : found->second;
}

}  // namespace

void require_same_case(const Case& before, const Case& now) {
  std::set<std::string> keys;
  for (const Case* setup : {&before, &now}) {
    for (const auto& [key, value] : setup->flattened) keys.insert(key);
  }
  for (const std::string& key : keys) {
    if (may_change(key) || value_of(before, key) == value_of(now, key)) continue;
    throw bad_input(fmt::format(
        "cannot resume with a change to {}: it is {}, but was {} in {}.\n"
        "  Undo the change, choose another folder with -o, or start again with --force.",
        key, value_of(now, key), value_of(before, key), before.file));
  }
}

}  // namespace courant
