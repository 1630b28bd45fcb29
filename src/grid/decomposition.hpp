#pragma once

#include <array>
#include <optional>

#include "grid/grid.hpp"

namespace courant {

/// Ranks per axis.
using RankGrid = std::array<int, 3>;

/// Where part `part` starts when `points` are shared among `parts` as evenly as they can be.
Index part_begin(Index points, int parts, int part);

/// Whether every block is at least `thinnest` points thick along each axis that is split.
bool fits(const Grid& grid, const RankGrid& ranks, Index thinnest);

/// The arrangement of `ranks` that fits with the least halo, if any fits. Of equals, it keeps the
/// rows (along x) longest.
std::optional<RankGrid> choose_rank_grid(const Grid& grid, int ranks, Index thinnest);

}  // namespace courant
