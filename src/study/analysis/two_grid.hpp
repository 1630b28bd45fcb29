#pragma once

#include "linear/multigrid/hierarchy.hpp"

namespace courant {

struct TwoGridFactors {
  /// What one sweep leaves, at worst, of the waves that the coarse grid cannot hold.
  double smoothing = 0;
  /// What one cycle with an exact coarse solve leaves, at worst, of any wave.
  double two_grid = 0;
};

/// Local Fourier analysis (Brandt 1977) of a level's own smoother, transfers and coarse operator.
/// Its coefficients must be constant, on a periodic grid on one rank, with a multiple of 4 points
/// along each axis.
TwoGridFactors measure_two_grid(Hierarchy::Level& level, int pre, int post);

}  // namespace courant
