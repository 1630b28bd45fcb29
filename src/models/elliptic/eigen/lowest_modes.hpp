#pragma once

#include <vector>

#include "models/elliptic/eigen/shifted_operator.hpp"

namespace courant {

struct Modes {
  std::vector<double> eigenvalues;
  /// Vectors, with ∫u² dV = 1.
  std::vector<Field> shapes;
  /// The largest of SLEPc's relative residuals.
  double residual = 0;
};

/// Throws a bad-input Error if `count` or the PETSc options do not allow a search. Collective.
void check_mode_search(ShiftedOperator& shifted, std::size_t count);

/// The lowest `count` solutions of A u = λ u, each multiple eigenvalue as often as it occurs. They
/// do not depend on the ranks. Collective; throws a numerical failure.
Modes find_lowest_modes(ShiftedOperator& shifted, std::size_t count);

}  // namespace courant
