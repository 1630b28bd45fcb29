#pragma once

#include "models/hyperbolic/formula/pack_matrix.hpp"

namespace courant {

/// Fills `right` and `left` for the ascending `speeds` of `a`, which is used up. Returns the lanes
/// that have a full set of vectors.
Mask find_eigenvectors(PackMatrix& a, const PackVector& speeds, PackMatrix& right,
                       PackMatrix& left);

}  // namespace courant
