#include "grid/grid.hpp"

#include <fmt/core.h>

namespace courant {

double Grid::cell_count() const {
  double count = 1;
  for (const Axis& axis : axes) count *= static_cast<double>(axis.cells());
  return count;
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
  return text;
}

}  // namespace courant
