#include "models/diffusion/nonlinear_iteration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace courant {

NonlinearIteration::NonlinearIteration(System& system, const SolverChoice& choice, Index patience)
    : system_(system), choice_(choice), patience_(patience), work_(system.layout()) {
  tally_.method = name_of(choice.nonlinear);
}

void NonlinearIteration::solve(Field& u) {
  iteration_ = 0;
  guess_size_ = norm(system_.block(), u);
  try {
    iterate(u);
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    throw failure(error.what());
  }
}

bool NonlinearIteration::is_converged(Index iteration, const Linearized& linearized, const Field& u,
                                      const Field& r) {
  tally_.nonlinear_iterations += iteration - iteration_;
  iteration_ = iteration;
  const Misfit misfit = linearized.misfit(u, r, work_);
  const double residual = misfit.norms.whole;
  if (!std::isfinite(residual + misfit.right_side)) throw numerical_failure("the iterates blew up");
  if (iteration == 0) first_residual_ = residual;
  tally_.residual = misfit.relative();
  if (misfit.is_within(choice_.linear.tolerance)) return true;
  if (has_shrunk_to_zero(u)) {
    tally_.residual = residual / first_residual_;
    return true;
  }
  require_progress(residual);
  return false;
}

/// If the solution is zero, the right side vanishes with the residual and is no measure for it.
bool NonlinearIteration::has_shrunk_to_zero(const Field& u) {
  if (norm(system_.block(), u) >= choice_.linear.tolerance * guess_size_) return false;
  system_.residual(Field(system_.layout()), work_);
  return norm(system_.block(), work_) == 0;
}

void NonlinearIteration::require_progress(double residual) {
  if (iteration_ == 0 || residual < 0.99 * best_residual_) {
    best_residual_ = residual;
    best_iteration_ = iteration_;
  }
  if (iteration_ >= choice_.linear.max_iterations) {
    throw numerical_failure("it reached solver.max_iterations");
  }
  if (iteration_ - best_iteration_ >= patience_) {
    throw numerical_failure("the residual has stopped falling");
  }
}

void NonlinearIteration::require_regular(const Linearized& linearized) const {
  if (!linearized.stencil.is_singular) return;
  throw numerical_failure(
      "the linearised problem is singular, as nothing in it fixes the level of u");
}

/// A forcing term of the residual's size keeps Newton's convergence quadratic (Dembo, Eisenstat and
/// Steihaug 1982); the last step needs only to reach the tolerance.
void NonlinearIteration::find_step(LinearSolver& solver, const Field& r, Field& step) {
  const double loosest = 1e-3;
  const double useful = choice_.nonlinear == NonlinearMethod::picard ? loosest : tally_.residual;
  const double enough = 0.1 * choice_.linear.tolerance / tally_.residual;
  step.fill(0);
  const SolveReport report = solver.solve(r, step, std::min(std::max(useful, enough), loosest));
  count(report.iterations, solver.description());
  if (report.converged) return;
  throw numerical_failure(
      fmt::format("a linear solve ({}) stopped at a relative residual of {:.3g} after {}",
                  solver.description(), report.residual, iterations_in_words(report.iterations)));
}

void NonlinearIteration::count(Index iterations, const std::string& description) {
  tally_.iterations += iterations;
  tally_.method = name_of(choice_.nonlinear) + ", with " + description;
}

Error NonlinearIteration::failure(const std::string& cause) const {
  const char* const other = choice_.nonlinear == NonlinearMethod::newton
                                ? R"(solver.method = "direct" or solver.nonlinear = "picard")"
                                : R"(solver.nonlinear = "newton")";
  return numerical_failure(fmt::format(
      "the nonlinear solver ({}) did not converge: {}.\n"
      "  After {} the relative residual is {:.3g}. The problem may have no solution.\n"
      "  If it has one, try a nearer first guess in [initial], or {}.",
      name_of(choice_.nonlinear), cause, iterations_in_words(iteration_), tally_.residual, other));
}

}  // namespace courant
