#pragma once

#include <optional>
#include <vector>

#include "formula/program.hpp"
#include "study/analysis/frozen/freezer.hpp"

namespace courant {

/// Looks at single points of a case's grid at t = 0, however large the grid is.
class LocalSampler {
 public:
  struct Sample {
    LocalData data;
    /// The spacings, coefficients and values on which the stability of a step can depend.
    std::vector<double> traits;
  };

  explicit LocalSampler(const Freezer& freezer);

  /// Nothing outside the region, or where the initial data are not finite.
  std::optional<Sample> at(const Index3& index);
  /// Whether the coefficients depend on the fields.
  bool is_nonlinear() const { return is_nonlinear_; }

 private:
  void read_initial_flow(const Freezer& freezer);
  void take_flow(LocalData& data) const;
  void measure_cell(LocalData& data) const;

  const Problem& problem_;
  bool is_nonlinear_ = false;
  std::size_t slope_count_ = 0;
  std::size_t coefficient_count_ = 0;
  /// The region, the initial values, their slopes and the coefficients.
  std::optional<Program> program_;
  /// Of an incompressible flow: its fields on a coarse grid.
  Index3 flow_points_{};
  std::vector<std::vector<double>> flow_;
};

/// The index of a value along each axis, as a position on the grid's own axes.
inline Position position_of(const Grid& grid, const Index3& index) {
  return {grid.axes[0].position(index[0]), grid.axes[1].position(index[1]),
          grid.axes[2].position(index[2])};
}

}  // namespace courant
