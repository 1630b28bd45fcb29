// What the readers of several families of schemes share.
#pragma once

#include "input/scope.hpp"
#include "linear/solver.hpp"

namespace courant {

/// A number from 0 to 1.
inline double read_fraction(const Entry& entry, const Scope& scope) {
  const double fraction = scope.number(entry);
  if (fraction < 0 || fraction > 1) throw entry.must_be("from 0 to 1");
  return fraction;
}

/// Whether a case has left the linear solver to us, so that a cheaper one may stand in.
inline bool leaves_method_open(const SolverSettings& settings) {
  return settings.method == Method::multigrid && settings.multigrid == MultigridSettings{} &&
         settings.petsc.empty();
}

}  // namespace courant
