#pragma once

#include <array>
#include <optional>
#include <vector>

#include "grid/grid.hpp"
#include "input/scope.hpp"

namespace courant {

/// A boundary condition as written, for the equation to interpret.
struct SidePart {
  /// A name, a number, or a table with `type`.
  Entry entry;
  /// Where on the side it holds; absent for the last part, which takes the rest.
  std::optional<Formula> where;

  /// The entry that names the type: `entry` itself, or its `type`.
  Entry type() const { return entry.is_table() ? entry.require("type") : entry; }
  /// A key of the table form.
  std::optional<Entry> find(std::string_view key) const {
    return entry.is_table() ? entry.find(key) : std::nullopt;
  }
};

/// The parts of each side, by `Side::number`; none for a periodic or unused axis.
using Sides = std::array<std::vector<SidePart>, 6>;

/// Reads `[boundary]`: finds the most specific key for each side, and makes axes of `grid`
/// periodic.
Sides read_sides(const Entry& table, const Scope& scope, Grid& grid);

}  // namespace courant
