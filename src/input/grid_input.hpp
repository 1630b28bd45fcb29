#pragma once

#include "grid/decomposition.hpp"
#include "grid/grid.hpp"
#include "input/scope.hpp"

namespace courant {

/// Reads `[grid]`, except `ranks` and `region`. No axis is periodic until `read_sides` says so.
Grid read_grid(const Entry& table, const Scope& scope, Centering default_centering);

/// Refuses other coordinates and a region, for a `user` ("the gas") that has neither.
void require_cartesian_box(const Entry& table, const std::string& user);

/// Reads `grid.region`, if it is given. `scope` must be bound to the grid.
std::optional<Formula> read_region(const Entry& table, const Scope& scope);

/// Reads `grid.ranks`, if it is given.
std::optional<RankGrid> read_rank_grid(const Entry& table, const Scope& scope, const Grid& grid);

}  // namespace courant
