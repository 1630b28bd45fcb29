#pragma once

#include "models/diffusion/solver_input.hpp"
#include "models/model.hpp"
#include "models/parabolic/semi_discrete.hpp"

namespace courant {

/// Solves m(u)·(u − base)/tau = r(t, u) for all fields at once. Its Jacobian is whole, so it also
/// suits one field whose formulas use derivatives that a stencil cannot reach.
class CoupledSolver {
 public:
  virtual ~CoupledSolver() = default;

  /// Takes `u` from a first guess to the solution, which depends on no earlier solve. Collective;
  /// throws a numerical failure that names the cause.
  virtual void solve(double time, double tau, const Vectors& base, Vectors& u) = 0;
  /// Summed over all solves, failed ones included.
  virtual const SolverTally& tally() const = 0;
};

/// `equations` must outlive it, and `use_petsc` must have been called. Throws a bad-input Error
/// for a `choice.nonlinear` that cannot treat several fields.
std::unique_ptr<CoupledSolver> make_coupled_solver(SemiDiscrete& equations,
                                                   const SolverChoice& choice);

}  // namespace courant
