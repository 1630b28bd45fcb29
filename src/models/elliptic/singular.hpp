#pragma once

#include "models/elliptic/equations.hpp"

namespace courant {

/// Solves A x = b − μ, for an A with A·1 = 0 and the one constant source μ that allows a solution.
/// Collective.
///
/// If A is symmetric, μ is the mean of b. Otherwise it is found by inverse iteration: for a small
/// shift σ, the correction (A + σ)⁻¹ r has μ/σ as its mean. Unlike a pinned point, a shift is the
/// same on every coarse grid, and does not mind which way the flow goes.
class SingularSolver {
 public:
  /// `equations` and their operator `a` must outlive it.
  SingularSolver(EllipticEquations& equations, const Linearized& a, const SolverSettings& settings);

  /// Takes μ out of `b`, and improves `x`, which is found up to a constant.
  SolveReport solve(Field& b, Field& x, double tolerance);
  /// Takes μ out of `b` to a few digits at least, which may improve `x`.
  SolveReport balance(Field& b, Field& x);

  /// The sum of what has been taken out.
  double excess() const { return excess_; }
  /// The volume of the domain, as the equations have it.
  double volume() const { return volume_; }
  std::string description() const { return solver_->description(); }

 private:
  SolveReport iterate(Field& b, Field& x, double tolerance);
  void subtract_source(double source, Field& vector) const;

  const Linearized& a_;
  const Coefficient& share_;
  double volume_;
  Index max_iterations_;
  double excess_ = 0;
  double shift_ = 0;
  std::unique_ptr<EllipticEquations> shifted_equations_;
  std::unique_ptr<Linearized> shifted_;
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace courant
