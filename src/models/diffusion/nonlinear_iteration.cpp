#include "models/diffusion/nonlinear_iteration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace courant {

NonlinearIteration::NonlinearIteration(System& system, const SolverChoice& choice, Index patience)
    : system_(system), choice_(choice), patience_(patience), work_(system.layout()) {
  tally_.method = name_of(choice.nonlinear);
  if (system.kinks() == Kinks::expected) last_ = Field(system.layout());
}

void NonlinearIteration::solve(Field& u) {
  iteration_ = 0;
  is_settled_ = false;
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

  const double tolerance = choice_.linear.tolerance;
  bool is_small = misfit.is_within(tolerance);
  const bool needs_change = is_small || system_.kinks() != Kinks::none;
  const double change = needs_change ? pointwise_change(linearized.stencil, r) : infinity;
  note_progress(residual, change);
  if (system_.kinks() == Kinks::expected) {
    // A peak of the capacity makes the right side no measure for the residual.
    is_small = is_small && misfit.norms.significant <= tolerance * first_residual_;
    if (is_at_noise(misfit, u)) return is_settled_ = true;
  }
  // The rows of tiny cells can swamp the norm, and so can a level far above the changes in u.
  is_settled_ = is_small && (iteration > 0 || misfit.norms.significant == 0) &&
                change <= 10 * (tolerance + 10 * machine_epsilon) * norm(system_.block(), u);
  if (!is_settled_ && has_shrunk_to_zero(u)) {
    tally_.residual = residual / first_residual_;
    is_settled_ = true;
  }
  if (!is_settled_) require_progress();
  return is_small || is_settled_;
}

double NonlinearIteration::pointwise_change(const Stencil& jacobian, const Field& r) {
  double sum = 0;
  for_each_point(jacobian.unknowns, [&](const Index3& point) {
    double weight = std::abs(jacobian.reaction[point]);
    for (int axis = 0; axis < jacobian.dimensions(); ++axis) {
      weight += std::abs(jacobian.lower[axis][point]) + std::abs(jacobian.upper[axis][point]);
    }
    if (weight > 0) sum += (r[point] / weight) * (r[point] / weight);
  });
  return std::sqrt(system_.block().communicator().sum(sum));
}

/// Formulas that cancel near a kink leave a residual that no iteration can remove.
bool NonlinearIteration::is_at_noise(const Misfit& misfit, const Field& u) {
  constexpr Index least_idle = 3;
  const double loose = 1e3 * choice_.linear.tolerance;
  bool is_noise = idle_iterations() >= least_idle && misfit.is_within(loose);
  if (is_noise) {
    add_scaled(last_, -1, u);
    is_noise = norm(system_.block(), last_) <= loose * norm(system_.block(), u);
  }
  last_.copy_from(u);
  return is_noise;
}

/// If the solution is zero, the right side vanishes with the residual and is no measure for it.
bool NonlinearIteration::has_shrunk_to_zero(const Field& u) {
  if (norm(system_.block(), u) >= choice_.linear.tolerance * guess_size_) return false;
  system_.residual(Field(system_.layout()), work_);
  return norm(system_.block(), work_) == 0;
}

void NonlinearIteration::note_progress(double residual, double change) {
  for (const auto& [now, best] : {std::pair(residual, &best_residual_), {change, &best_change_}}) {
    if (iteration_ > 0 && !(now < 0.99 * *best)) continue;
    *best = now;
    best_iteration_ = iteration_;
  }
}

void NonlinearIteration::require_progress() const {
  if (iteration_ >= choice_.linear.max_iterations) {
    throw numerical_failure("it reached solver.max_iterations");
  }
  if (idle_iterations() >= patience_) {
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
