#pragma once

#include "linear/line_solver.hpp"
#include "linear/petsc.hpp"
#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// Solves the linear equations of one field's steps, with a set-up that lasts until the next.
/// Collective.
class StepSolver {
 public:
  /// It adds its work to `tally`, which must outlive it.
  StepSolver(SolverSettings settings, SolverTally& tally)
      : settings_(std::move(settings)), tally_(tally) {}

  /// Whether `settings` leave a problem on `grid` to tridiagonal elimination.
  static bool eliminates(const SolverSettings& settings, const Grid& grid);

  /// Whether the last set-up was for `tau`.
  bool is_set_for(double tau) const { return tau_ == tau; }
  /// For the operator `a`; or for `high_order`, if there is one, to which `a` is then close.
  void set_up(double tau, Stencil a, const Rediscretization& coarse = {},
              const LinearMap& high_order = {});
  /// Sets the vector `x`. Throws a numerical failure.
  void solve(const Field& b, Field& x);

 private:
  SolverSettings settings_;
  SolverTally& tally_;
  std::optional<double> tau_;
  std::optional<Stencil> stencil_;
  std::optional<LineSolver> line_;
  std::unique_ptr<LinearSolver> iteration_;
};

/// A 1D operator of zeros, with room for other coefficients at each of the `unknowns`.
Stencil empty_line(const Block& block, const Box& unknowns);

/// Reads `[solver]` for a StepSolver. Adds the solver's arrays to `plan`, and sets its `petsc`.
SolverSettings read_step_settings(const SchemeRequest& request, SchemePlan& plan);

}  // namespace courant
