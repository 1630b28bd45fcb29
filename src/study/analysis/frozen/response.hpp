#pragma once

#include <complex>
#include <vector>

#include "base/text.hpp"
#include "grid/grid.hpp"

namespace courant {

/// What a scheme does to a small disturbance on a periodic uniform grid, in `steps` steps of `dt`:
/// new[to](j + offset) = Σ value · old[from](j).
struct StepResponse {
  struct Weight {
    Index3 offset{};
    std::size_t to = 0;
    std::size_t from = 0;
    double value = 0;
  };

  /// The matrix, row after row, that multiplies the wave exp(i angles·j), with angles = k h.
  /// Unless `is_local`, it is exact only at the multiples of 2π / `points`.
  std::vector<std::complex<double>> amplification(const Position& angles) const;
  /// The largest offset of a weight along each axis.
  Index3 reach() const;

  int dimensions = 1;
  Index3 points{1, 1, 1};
  Position spacing{1, 1, 1};
  double dt = 0;
  /// 2 if the scheme alternates.
  int steps = 1;
  /// The unknowns on every time level. A scheme that treats odd and even points differently has
  /// each twice, first all for the even points and then all for the odd.
  Names components;
  /// Those that are not zero. They are in units of each component's typical size.
  std::vector<Weight> weights;
  /// Whether the weights die out within the grid.
  bool is_local = true;
  /// How far a weight may be from the truth, relative to the largest.
  double noise = 0;
};

}  // namespace courant
