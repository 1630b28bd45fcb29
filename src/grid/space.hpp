// Grids whose axes are not the coordinates of space.
#pragma once

#include <span>

#include "grid/grid.hpp"

namespace courant {

inline bool is_polar_plane(const Grid& grid) {
  return grid.coordinates == Coordinates::polar && grid.dimensions == 2;
}

/// Replaces each of `places`, along the axes of a polar plane or a mapped grid, by its x, y and z.
void map_into_space(const Grid& grid, std::span<Position> places);

}  // namespace courant
