#pragma once

#include <array>
#include <string>

#include "grid/axis.hpp"

namespace courant {

/// One end of an axis.
struct Side {
  int axis = 0;
  bool is_upper = false;

  int number() const { return 2 * axis + (is_upper ? 1 : 0); }
  static Side numbered(int number) { return {number / 2, number % 2 == 1}; }
};

/// The whole structured grid. The first `dimensions` axes are in use.
struct Grid {
  std::array<Axis, 3> axes;
  int dimensions = 1;

  Index3 points() const { return {axes[0].points(), axes[1].points(), axes[2].points()}; }
  /// The number of cells, as a double since it may pass any integer's range.
  double cell_count() const;
  /// "x_min"
  std::string side_name(Side side) const;
  /// "x = 0.25, y = 0.5", for messages.
  std::string describe_point(const Index3& global) const;
};

}  // namespace courant
