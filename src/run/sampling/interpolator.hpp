#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formula/program.hpp"
#include "grid/interpolation.hpp"
#include "grid/locator.hpp"
#include "models/problem.hpp"

namespace courant {

/// Where a problem has values, and how to interpolate them at a point in `space_coordinates`.
class Interpolator {
 public:
  /// `problem` must outlive it; only `grid`, `region`, `equation` and `position_field` count.
  explicit Interpolator(const Problem& problem);
  /// For a grid that moves, whose values are now on `line`.
  Interpolator(const Problem& problem, ValueLine line);

  /// Empty if `point` is outside.
  WeightedPoints weights(const Position& point, const std::string& field) const;
  /// Whether `point` is in the grid, if perhaps outside its region.
  bool is_in_grid(const Position& point) const { return place_of(point).has_value(); }
  /// "x = 2, y = 0 is outside the grid, which ...", for a point that has no weights.
  std::string describe_outside(const Position& point) const;

 private:
  std::optional<Position> place_of(const Position& point) const;
  bool is_in_region(const Position& place, const Index3& index) const;
  bool touches_region(const Position& place, const Index3& index) const;

  const Problem& problem_;
  Locator locator_;
  std::array<ValueLine, 3> lines_;
  mutable std::optional<Program> region_;
};

/// Copies to `out`, in the order of `weights`, the values of those of its points that are in
/// `held`. `read` gives the values in a box; all boxes are in global indices.
void read_weighted_points(const WeightedPoints& weights, const Box& held,
                          const std::function<void(const Box&, double*)>& read, double* out);

}  // namespace courant
