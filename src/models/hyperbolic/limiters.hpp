// Slope limiters: a cell's undivided slope from the differences to its two neighbours.
#pragma once

#include "base/simd.hpp"

namespace courant {

/// Roe (1986): the smaller difference, or 0 at an extremum.
inline Pack limiter_minmod(const Pack& below, const Pack& above) {
  return max(min(below, above), min(max(below, above), Pack(0)));
}

/// van Leer (1977), monotonized central: the central slope, within twice either difference.
inline Pack limiter_mc(const Pack& below, const Pack& above) {
  const Pack least = min(max(below, above), Pack(0));
  const Pack most = max(min(below, above), Pack(0));
  return 2.0 * min(max(0.25 * (below + above), least), most);
}

/// van Leer (1974): the harmonic mean of the differences.
inline Pack limiter_van_leer(const Pack& below, const Pack& above) {
  const Pack product = below * above;
  return select(product > Pack(0), 2.0 * product / (below + above), Pack(0));
}

/// Roe (1985): the steepest slope that is still TVD.
inline Pack limiter_superbee(const Pack& below, const Pack& above) {
  const Pack first = limiter_minmod(2.0 * below, above);
  const Pack second = limiter_minmod(below, 2.0 * above);
  return select(abs(first) > abs(second), first, second);
}

}  // namespace courant
