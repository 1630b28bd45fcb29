#pragma once

#include "models/diffusion/discretization.hpp"

namespace courant {

/// λ = origin + unit·μ, such that μ ≥ 1 for every eigenvalue at any scale.
struct Shift {
  /// The terms whose eigenvalues are λ − origin.
  Terms applied_to(Terms terms) const {
    terms.reaction.expr = terms.reaction.expr - origin;
    return terms;
  }

  double origin = 0;
  double unit = 1;
};

// Both are collective.

/// From Gershgorin's bound, with K/L² as the unit.
Shift shift_below_spectrum(const Block& block, const Terms& terms);

/// A shift that is nearer the lowest eigenvalue of the second-order scheme. In a narrow well, or by
/// a Robin side that feeds the solution, Gershgorin's bound is so far below that the inverse has
/// its eigenvalues in a tight cluster.
Shift raise_shift(Shift shift, const Block& block, const Terms& terms,
                  const SolverSettings& settings);

}  // namespace courant
