#pragma once

#include <array>
#include <functional>
#include <span>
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

/// In all but the first, axis 0 is the radius.
enum class Coordinates { cartesian, polar, axisymmetric, spherical };

using Position = std::array<double, 3>;

/// The whole structured grid. The first `dimensions` axes are in use.
struct Grid {
  std::array<Axis, 3> axes;
  int dimensions = 1;
  Coordinates coordinates = Coordinates::cartesian;
  /// Of a curvilinear grid, whose axes xi, eta and zeta are uniform on [0, 1]: replaces each point
  /// by its x, y and z. Unused coordinates are left alone.
  std::function<void(std::span<Position> points)> mapping = nullptr;
  std::string mapping_origin = {};  ///< for messages: "ramp.toml:7: grid.mapping"

  bool is_mapped() const { return static_cast<bool>(mapping); }
  Index3 points() const { return {axes[0].points(), axes[1].points(), axes[2].points()}; }
  /// The number of cells, as a double since it may pass any integer's range.
  double cell_count() const;
  /// The factor that a face across `axis` at `position` has in its area: r, r² or 1. Like `volume`,
  /// it leaves out the angle of the axes that are not there (2π or 4π).
  double area(int axis, double position) const;
  /// The integral of `area` over the part of point `i`'s control volume that is in the domain.
  /// A point's volume is the product of these over the axes.
  double volume(int axis, Index i) const;
  /// Whether `side` is at r = 0, and so needs no condition.
  bool is_singular(Side side) const;

  /// "x_min"
  std::string side_name(Side side) const;
  /// "x = 0.25, y = 0.5", for messages.
  std::string describe_point(const Index3& global) const;
};

}  // namespace courant
