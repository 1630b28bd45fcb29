#pragma once

#include <array>

#include "grid/field.hpp"
#include "grid/grid.hpp"

namespace courant {

/// What the polynomial through the nodes nearest a side says there. The unit of length is the
/// spacing, and slopes are taken into the domain.
struct SideFit {
  static constexpr int most_nodes = 6;

  /// Through `nodes` values, from the node `end` on `side` inwards, by Newton's forward
  /// differences.
  SideFit(const Field& values, Side side, Index3 end, int nodes) : nodes_(nodes) {
    std::array<double, most_nodes> differences{};
    for (int i = 0; i < nodes; ++i) {
      differences[i] = values[end];
      end[side.axis] += side.is_upper ? -1 : 1;
    }
    beyond = differences[0];
    for (int k = 1; k < nodes; ++k) {
      for (int i = 0; i + k < nodes; ++i) differences[i] -= differences[i + 1];
      beyond += differences[0];
      slope -= differences[0] / k;
      curvature += 2 * harmonic_ * differences[0] / k;
      harmonic_ += 1.0 / k;
    }
  }

  /// Raises the degree by one, to have this slope as well.
  void impose_slope(double given) {
    beyond -= nodes_ * (given - slope);
    curvature -= 2 * harmonic_ * (given - slope);
    slope = given;
  }

  double beyond = 0;  ///< the value one node outside
  double slope = 0;
  double curvature = 0;

 private:
  int nodes_;
  double harmonic_ = 0;  ///< 1 + 1/2 + ... + 1/(nodes − 1)
};

}  // namespace courant
