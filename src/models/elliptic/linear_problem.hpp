#pragma once

#include "models/elliptic/equations.hpp"
#include "models/elliptic/singular.hpp"

namespace courant {

/// A x = b, set up and checked for solving. Collective.
class LinearProblem final : public SystemSolver {
 public:
  /// Throws a bad-input Error for incompatible data. It may improve the first guess `x`.
  /// `equations` and `warnings`, which it adds to, must outlive it.
  LinearProblem(EllipticEquations& equations, const SolverSettings& settings, Field& x,
                Names& warnings);

  void solve(Field& x) override;
  const SolverTally& tally() const override { return tally_; }

  /// Whether the solution is found only up to a constant.
  bool is_singular() const { return a_->stencil.is_singular; }

 private:
  /// Throws a numerical failure unless it has converged.
  void record(const SolveReport& report);
  void check_rounding();

  SolverSettings settings_;
  std::unique_ptr<Linearized> a_;
  Field b_;
  /// At most one of the two, and neither if b is zero.
  std::unique_ptr<LinearSolver> regular_;
  std::unique_ptr<SingularSolver> singular_;
  SolverTally tally_;
  Names& warnings_;
};

}  // namespace courant
