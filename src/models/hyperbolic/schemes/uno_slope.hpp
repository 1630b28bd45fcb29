#pragma once

#include "models/hyperbolic/limiters.hpp"

namespace courant {

/// One wave's strengths or speeds at a face and its neighbours.
struct AroundFace {
  Pack operator[](Index offset) const { return load(here + offset * stride); }
  /// With `offset` counted in the direction in which the wave runs.
  Pack along(Index offset) const { return select(runs_up, (*this)[offset], (*this)[-offset]); }

  const double* here;
  Index stride;
  Mask runs_up;
};

/// Harten and Osher (1987): the slope in the cell upwind of a face. Each of the cell's two jumps is
/// moved to its centre along the less curved of two parabolas, so that the slope is second order
/// at an extremum too.
inline Pack upwind_uno_slope(const AroundFace& jumps) {
  const Pack behind = jumps.along(-1);
  const Pack curvature = jumps[0] - behind;
  return limiter_minmod(behind + 0.5 * limiter_minmod(behind - jumps.along(-2), curvature),
                        jumps[0] - 0.5 * limiter_minmod(jumps.along(1) - jumps[0], curvature));
}

}  // namespace courant
