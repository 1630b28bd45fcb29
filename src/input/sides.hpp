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

/// The parts of every boundary of the domain.
struct Sides {
  const std::vector<SidePart>& operator[](int number) const { return box[number]; }

  /// By `Side::number`; none for a periodic or unused axis, or at r = 0.
  std::array<std::vector<SidePart>, 6> box;
  /// The edge of `grid.region`; none without one.
  std::vector<SidePart> region;
};

/// Reads `[boundary]`: finds the most specific key for each side, and makes axes of `grid`
/// periodic. If the grid `has_region`, that may never reach a side, so a side that no key covers
/// takes the region's condition.
Sides read_sides(const Entry& table, const Scope& scope, Grid& grid, bool has_region = false);

/// Only makes the axes periodic, for a `[boundary]` that `read_sides` has passed before.
void read_periodic_axes(const Entry& table, Grid& grid);

}  // namespace courant
