#pragma once

#include <numbers>

#include "linear/stencil.hpp"

namespace courant {

/// The angle of the axes that a radial grid does without, which its volumes leave out.
inline double missing_angle(const Grid& grid) {
  const bool has_theta = grid.coordinates == Coordinates::polar && grid.dimensions == 2;
  if (grid.coordinates == Coordinates::cartesian || has_theta) return 1;
  return (grid.coordinates == Coordinates::spherical ? 4 : 2) * std::numbers::pi;
}

/// The integral of `value(point)` over each rank's `box`. Collective.
template <class Value>
double integrate(const Block& block, const Box& box, Value&& value) {
  const auto volumes = axis_volumes(block);
  double sum = 0;
  for_each_point(box, [&](const Index3& point) {
    sum += volumes[0][point[0]] * volumes[1][point[1]] * volumes[2][point[2]] * value(point);
  });
  return missing_angle(block.grid()) * block.communicator().sum(sum);
}

}  // namespace courant
