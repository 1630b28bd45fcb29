#pragma once

#include "input/entry.hpp"

namespace courant {

/// The position in `names` of the word that `key` gives; the first is the default.
inline std::size_t read_option(const Entry& table, std::string_view key, const Names& names) {
  return table.get(key, names.front()).choice(names, key);
}

}  // namespace courant
