#pragma once

#include "models/diffusion/nonlinear.hpp"

namespace courant {

/// What the nonlinear solvers share: when to stop, the count of their work, and how they fail.
class NonlinearIteration : public SystemSolver {
 public:
  void solve(Field& u) final;
  const SolverTally& tally() const final { return tally_; }

 protected:
  /// It gives up after `patience` iterations that bring the residual no lower.
  NonlinearIteration(System& system, const SolverChoice& choice, Index patience);

  /// Iterates until `is_converged`. A numerical failure that it throws need only give the cause.
  virtual void iterate(Field& u) = 0;

  /// Judges the iterate `u`, which follows `iteration` others, by its residual `r`. Throws if
  /// there is no point in going on.
  bool is_converged(Index iteration, const Linearized& linearized, const Field& u, const Field& r);
  /// Throws if `linearized` cannot give a step.
  void require_regular(const Linearized& linearized) const;
  /// Solves J step = r, no more exactly than the iteration can profit from.
  void find_step(LinearSolver& solver, const Field& r, Field& step);
  /// Adds linear iterations of the method that `description` names.
  void count(Index iterations, const std::string& description);

  System& system() const { return system_; }
  const SolverChoice& choice() const { return choice_; }

 private:
  bool has_shrunk_to_zero(const Field& u);
  void require_progress(double residual);
  Error failure(const std::string& cause) const;

  System& system_;
  SolverChoice choice_;
  Index patience_;
  SolverTally tally_;
  Field work_;

  // Of the present solve.
  Index iteration_ = 0;
  double guess_size_ = 0;
  double first_residual_ = 0;
  double best_residual_ = 0;
  Index best_iteration_ = 0;
};

/// Newton's method with a line search, by PETSc's SNES.
std::unique_ptr<SystemSolver> make_newton_solver(System& system, const SolverChoice& choice);

}  // namespace courant
