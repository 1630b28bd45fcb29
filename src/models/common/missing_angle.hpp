#pragma once

#include <numbers>

#include "grid/grid.hpp"

namespace courant {

/// The angle of the axes that a radial grid does without, which its volumes leave out.
inline double missing_angle(const Grid& grid) {
  const bool has_theta = grid.coordinates == Coordinates::polar && grid.dimensions == 2;
  if (grid.coordinates == Coordinates::cartesian || has_theta) return 1;
  return (grid.coordinates == Coordinates::spherical ? 4 : 2) * std::numbers::pi;
}

}  // namespace courant
