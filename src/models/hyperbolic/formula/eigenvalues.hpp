// The eigenvalues of a matrix in each lane, in no order. They are NaN unless all are real, where
// an imaginary part that rounding can explain counts as none.
#pragma once

#include "models/hyperbolic/formula/pack_matrix.hpp"

namespace courant {

/// Of the matrix (a b; c d).
inline std::array<Pack, 2> eigenvalues_of_2(const Pack& a, const Pack& b, const Pack& c,
                                            const Pack& d) {
  const Pack mean = 0.5 * (a + d);
  const Pack half = 0.5 * (a - d);
  const Pack square = half * half + b * c;
  const Pack root =
      nan_unless(square >= -1e-14 * (half * half + mean * mean), sqrt(max(square, Pack(0))));
  return {mean - root, mean + root};
}

/// Of the matrix with these entries, row by row.
std::array<Pack, 3> eigenvalues_of_3(const std::array<Pack, 9>& entries);

/// Of any size. `a` is used up.
PackVector eigenvalues_by_qr(PackMatrix& a);

}  // namespace courant
