#pragma once

#include "input/entry.hpp"

namespace courant {

/// The position in `names` of the word that `key` gives; the first is the default.
inline std::size_t read_option(const Entry& table, std::string_view key, const Names& names) {
  return table.get(key, names.front()).choice(names, key);
}

/// The row of `rows` that `[scheme]` names, the first by default. The options that only other rows
/// have will be refused as having no effect.
template <class Rows>
const auto& choose_scheme(const Entry& table, const Rows& rows) {
  const auto& row = choose_row(table.get("name", rows.front().name), rows, "scheme");
  Names options;
  for (const auto& other : rows) {
    for (const auto& option : other.options) options.push_back(option.name);
  }
  table.without_effect(options, "on the scheme " + in_quotes(row.name));
  return row;
}

}  // namespace courant
