#pragma once

#include "linear/stencil.hpp"
#include "models/common/missing_angle.hpp"

namespace courant {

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
