#pragma once

#include "models/hyperbolic/limiters.hpp"

namespace courant {

/// Harten and Osher (1987): a cell's slope from the four differences around it. Each of the inner
/// two is moved to the cell's centre along the less curved of its parabolas, so that the slope is
/// second order at an extremum too.
inline Pack uno_slope(const Pack& far_below, const Pack& below, const Pack& above,
                      const Pack& far_above) {
  const Pack curvature = above - below;
  return limiter_minmod(below + 0.5 * limiter_minmod(below - far_below, curvature),
                        above - 0.5 * limiter_minmod(far_above - above, curvature));
}

}  // namespace courant
