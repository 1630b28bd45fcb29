#pragma once

#include "grid/decomposition.hpp"
#include "grid/grid.hpp"
#include "input/scope.hpp"

namespace courant {

/// Reads `[grid]`, except `ranks`. No axis is periodic until `read_sides` says so.
Grid read_grid(const Entry& table, const Scope& scope, Centering default_centering);

/// Reads `grid.ranks`, if it is given.
std::optional<RankGrid> read_rank_grid(const Entry& table, const Scope& scope, const Grid& grid);

}  // namespace courant
