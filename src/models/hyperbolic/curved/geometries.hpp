// The gas's geometries. Both refer to `settings`.
#pragma once

#include "models/hyperbolic/geometry.hpp"

namespace courant {

std::unique_ptr<Geometry> make_mapped_geometry(const Block& block,
                                               const HyperbolicSettings& settings);

/// For axisymmetric and spherical coordinates.
std::unique_ptr<Geometry> make_radial_geometry(const Block& block,
                                               const HyperbolicSettings& settings);

/// How often the area of a surface of constant radius contains r as a factor.
inline double radial_power(const Grid& grid) {
  return grid.coordinates == Coordinates::spherical ? 2 : 1;
}

}  // namespace courant
