#include "grid/grid.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace courant {

double Grid::cell_count() const {
  double count = 1;
  for (const Axis& axis : axes) count *= static_cast<double>(axis.cells());
  return count;
}

double Grid::area(int axis, double position) const {
  if (axis > 0 || coordinates == Coordinates::cartesian) return 1;
  return coordinates == Coordinates::spherical ? position * position : position;
}

double Grid::volume(int axis, Index i) const {
  const Axis& line = axes[axis];
  if (axis > 0 || coordinates == Coordinates::cartesian) return line.weight(i);
  const double lower = std::max(line.face(i), line.min());
  const double upper = std::min(line.face(i + 1), line.max());
  // Simpson's rule, which is exact here.
  return (upper - lower) / 6 * (area(0, lower) + 4 * area(0, (lower + upper) / 2) + area(0, upper));
}

bool Grid::is_singular(Side side) const {
  return side.number() == 0 && coordinates != Coordinates::cartesian && axes[0].min() == 0;
}

std::string Grid::side_name(Side side) const {
  return axes[side.axis].name() + (side.is_upper ? "_max" : "_min");
}

std::string Grid::describe_point(const Index3& global) const {
  std::string text;
  for (int axis = 0; axis < dimensions; ++axis) {
    if (axis > 0) text += ", ";
    text += fmt::format("{} = {:.6g}", axes[axis].name(), axes[axis].position(global[axis]));
  }
  if (!is_mapped()) return text;
  Position point{};
  for (int axis = 0; axis < dimensions; ++axis) point[axis] = axes[axis].position(global[axis]);
  mapping({&point, 1});
  for (int axis = 0; axis < dimensions; ++axis) {
    text += fmt::format("{}{} = {:.6g}", axis == 0 ? " (" : ", ", "xyz"[axis], point[axis]);
  }
  return text + ")";
}

}  // namespace courant
