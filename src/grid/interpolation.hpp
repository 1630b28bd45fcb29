// Linear interpolation between the values of a grid, at positions along its own axes.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "grid/grid.hpp"

namespace courant {

/// Values at ascending positions from `min` to `max`. If periodic, they repeat beyond both.
struct ValueLine {
  Index count = 1;
  std::function<double(Index)> position;
  double min = 0;
  double max = 0;
  bool is_periodic = false;
};

/// Those of the axes of `grid`, which must outlive them.
std::array<ValueLine, 3> value_lines(const Grid& grid);

/// `x`, moved onto an end if rounding has put it just beyond; nothing if it is farther out.
std::optional<double> confined(double x, double min, double max);

/// The part that one value of the grid has in an interpolated one.
struct WeightedPoint {
  Index3 point{};  ///< global
  double weight = 0;
};

using WeightedPoints = std::vector<WeightedPoint>;

/// The weights at `place`, none of them zero. Between the last value and a side they extrapolate
/// from the last two, so a linear field is exact everywhere.
WeightedPoints linear_weights(const std::array<ValueLine, 3>& lines, const Position& place);

/// The same where only some points have values: from the nearest cell whose corners all have them,
/// up to two cells away, or else from the nearest corner that has. Empty if none has.
WeightedPoints linear_weights(const std::array<ValueLine, 3>& lines, const Position& place,
                              const std::function<bool(const Index3&)>& has_value);

/// `values` are in the order of `weights`. NaN if there are none.
double weighted_sum(const WeightedPoints& weights, const double* values);

}  // namespace courant
