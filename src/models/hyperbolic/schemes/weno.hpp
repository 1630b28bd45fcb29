#pragma once

#include "base/simd.hpp"

namespace courant {

/// WENO-Z (Borges, Carmona, Costa and Don 2008): how far a cell's downwind face lies above its
/// mean, from the differences of five means a to e in a row, with the wind blowing from a to e. The
/// weights take the square of the ratio of roughness, and do not depend on the units of the data.
/// Roughness below `negligible`, a squared difference, counts as smooth.
inline Pack weno_z_rise(const Pack& ab, const Pack& bc, const Pack& cd, const Pack& de,
                        const Pack& negligible = Pack(0)) {
  const auto roughness = [](const Pack& curvature, const Pack& twice_slope) {
    return 13. / 3 * (curvature * curvature) + twice_slope * twice_slope;
  };
  const Pack behind = roughness(bc - ab, 3.0 * bc - ab);
  const Pack centred = roughness(cd - bc, bc + cd);
  const Pack ahead = roughness(de - cd, 3.0 * cd - de);
  const Pack contrast = abs(behind - ahead);
  const Pack least = negligible + (1e-40 * contrast + 1e-300);
  const auto weight = [&](double ideal, const Pack& own) {
    const Pack ratio = contrast / (own + least);
    return ideal * (1.0 + ratio * ratio);
  };
  const Pack first = weight(1, behind);
  const Pack second = weight(6, centred);
  const Pack third = weight(3, ahead);
  return (first * (5.0 * bc - 2.0 * ab) + second * (bc + 2.0 * cd) + third * (4.0 * cd - de)) /
         (6.0 * (first + second + third));
}

/// The value at the face between `c` and `d`.
inline Pack weno_z(const Pack& a, const Pack& b, const Pack& c, const Pack& d, const Pack& e) {
  return c + weno_z_rise(b - a, c - b, d - c, e - d);
}

}  // namespace courant
