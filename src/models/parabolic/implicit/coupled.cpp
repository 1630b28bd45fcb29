#include "models/parabolic/implicit/coupled.hpp"

#include <fmt/format.h>

#include <cmath>
#include <deque>

#include "linear/krylov.hpp"
#include "models/parabolic/enthalpy.hpp"
#include "models/parabolic/implicit/field_stage.hpp"
#include "models/parabolic/implicit/stacked.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

/// Newton's or Picard's iteration, or one step of either. Each field's residual is measured in a
/// unit of its own, so that fields of very different sizes all converge.
class CoupledIteration final : public CoupledSolver {
 public:
  CoupledIteration(SemiDiscrete& equations, const SolverChoice& choice, Linearization linearization)
      : equations_(equations),
        choice_(choice),
        step_(equations, linearization),
        preconditioner_(step_, choice.linear),
        allowed_(equations.fields()),
        units_(equations.fields()),
        residual_(allocate_vectors(equations)),
        trial_(allocate_vectors(equations)),
        right_side_(stacked_layout(equations)),
        change_(stacked_layout(equations)),
        krylov_(make_krylov_solver(
            equations.block(), change_.layout(),
            [this](const Field& x, Field& y) { multiply(x, y); },
            std::make_unique<ScaledPreconditioner>(preconditioner_, equations, units_),
            choice.linear.max_iterations)) {
    tally_.method = name_of(choice.nonlinear);
    for (std::size_t n = 0; n < equations.fields() && !takes_one_step(); ++n) {
      expects_kinks_ = expects_kinks_ || kinks_of(equations, n) == Kinks::expected;
    }
    for (std::size_t n = 0; n < equations.fields() && expects_kinks_; ++n) {
      limiters_.emplace_back(equations.block(), equations.discretization(n));
    }
  }

  void solve(double time, double tau, const Vectors& base, Vectors& u) override {
    step_.begin(time, tau, base);
    try {
      iterate(u);
    } catch (const Error& error) {
      if (error.status() != ExitStatus::numerical_failure) throw;
      throw numerical_failure(fmt::format(
          "the nonlinear solver ({}) did not converge: {}.\n  Try a shorter step{}.",
          name_of(choice_.nonlinear), error.what(),
          choice_.nonlinear == NonlinearMethod::newton ? ""
                                                       : R"(, or solver.nonlinear = "newton")"));
    }
  }

  const SolverTally& tally() const override { return tally_; }

 private:
  void iterate(Vectors& u) {
    // A set-up serves while the residual falls and linear solves take no more iterations than this.
    constexpr Index brisk = 25;
    evaluate(u);
    bool needs_set_up = true;
    for (Index iteration = 0; iteration < choice_.linear.max_iterations; ++iteration) {
      linearize(u);
      // A first guess that passes may still lack all of a change that is small beside the level.
      const bool passes = is_converged();
      if (passes && (iteration > 0 || misfit() == 0)) return;
      if (needs_set_up) preconditioner_.set_up();
      const SolveReport last = find_change();
      if (expects_kinks_) {
        if (advance_limited(u, iteration)) return;
        continue;
      }
      if (passes || takes_one_step() || (last.converged && is_change_negligible(u)))
        return finish(u, last);
      needs_set_up = !advance(u) || last.iterations > brisk;
      if (is_converged()) return;
    }
    throw numerical_failure("it reached solver.max_iterations");
  }

  bool takes_one_step() const {
    return choice_.nonlinear == NonlinearMethod::lagged ||
           choice_.nonlinear == NonlinearMethod::linearized;
  }

  void evaluate(const Vectors& u) {
    step_.residual(u, residual_);
    norms_.clear();
    for (const Field& r : residual_) norms_.push_back(norm(equations_.block(), r));
    if (!std::ranges::all_of(norms_, [](double x) { return std::isfinite(x); })) {
      throw numerical_failure("the iterates blew up");
    }
  }

  void linearize(const Vectors& u) {
    step_.linearize(u, residual_);
    for (std::size_t n = 0; n < u.size(); ++n) {
      allowed_[n] = step_.allowance(n, choice_.linear.tolerance);
      units_[n] = std::max(allowed_[n], choice_.linear.tolerance * norms_[n]);
    }
    // A field that is zero and at rest has no unit yet. Its turn comes with the next iteration.
    constexpr double ignored = 1e100;
    std::ranges::replace(units_, 0.0, ignored);
  }

  /// The residual's norm in the fields' units, in which 1 is small enough.
  double misfit() const {
    double sum = 0;
    for (std::size_t n = 0; n < norms_.size(); ++n) sum = std::hypot(sum, norms_[n] / units_[n]);
    return sum;
  }

  /// What the fields' residuals have beyond their allowances, in those units.
  double excess() const {
    double sum = 0;
    for (std::size_t n = 0; n < norms_.size(); ++n)
      sum += std::max(norms_[n] - allowed_[n], 0.0) / units_[n];
    return sum;
  }

  bool is_converged() {
    tally_.residual = misfit() * choice_.linear.tolerance;
    return excess() == 0;
  }

  void multiply(const Field& x, Field& y) {
    Vectors rows = unstacked(y, equations_);
    step_.multiply(unstacked(x, equations_), rows);
    for (std::size_t n = 0; n < rows.size(); ++n) set_scaled(rows[n], 1 / units_[n], rows[n]);
  }

  /// Solves J change = F, no more exactly than the iteration can profit from.
  SolveReport find_change() {
    constexpr double loosest = 1e-3;
    constexpr double least_reduction = 1e-2;
    // Differences give J to about half the digits.
    const double tightest = step_.needs_differences() ? 1e-5 : 0;
    const double useful = takes_one_step()                                 ? 0
                          : step_.linearization() == Linearization::newton ? tally_.residual
                                                                           : loosest;
    const double tolerance =
        std::max({std::min(useful, loosest), std::min(0.5 / misfit(), least_reduction), tightest});
    Vectors rows = unstacked(right_side_, equations_);
    for (std::size_t n = 0; n < rows.size(); ++n) set_scaled(rows[n], 1 / units_[n], residual_[n]);
    change_.fill(0);
    const SolveReport report = krylov_->solve(right_side_, change_, tolerance);
    ++tally_.nonlinear_iterations;
    tally_.iterations += report.iterations;
    tally_.method = name_of(choice_.nonlinear) + ", with " + krylov_->description();
    // A rough change is still of use to an iteration that goes on.
    if (report.converged || (!takes_one_step() && report.residual < 0.1)) return report;
    throw numerical_failure(fmt::format(
        "a linear solve ({}) stopped at a relative residual of {:.3g} after {}",
        krylov_->description(), report.residual, iterations_in_words(report.iterations)));
  }

  /// This ends an iteration whose formulas have more rounding error than the allowances foresee.
  bool is_change_negligible(const Vectors& u, double rounding = 1e-14) const {
    const Vectors change = unstacked(change_, equations_);
    for (std::size_t n = 0; n < u.size(); ++n) {
      if (norm(equations_.block(), change[n]) > rounding * norm(equations_.block(), u[n])) {
        return false;
      }
    }
    return true;
  }

  void finish(Vectors& u, const SolveReport& report) {
    add_vectors(u, 1, unstacked(change_, equations_));
    tally_.residual *= report.residual;
  }

  /// Halves the change until the formulas have values and, for Newton, it is an improvement.
  /// Returns whether the residual has fallen.
  bool advance(Vectors& u) {
    constexpr int most_halvings = 10;
    const double old_misfit = misfit();
    const double old_excess = excess();
    const Vectors change = unstacked(change_, equations_);
    for (int halvings = 0; halvings <= most_halvings; ++halvings) {
      const double length = std::ldexp(1, -halvings);
      assign(
          trial_, [length](const Pack& from, const Pack& by) { return from + length * by; }, u,
          change);
      try {
        evaluate(trial_);
      } catch (const Error& error) {
        if (error.status() != ExitStatus::numerical_failure || halvings == most_halvings) throw;
        continue;
      }
      const double enough = 1 - 1e-4 * length;
      const bool has_fallen = misfit() < enough * old_misfit || excess() < enough * old_excess;
      if (has_fallen || expects_kinks_ || step_.linearization() == Linearization::frozen ||
          is_contracting(length)) {
        copy_vectors(trial_, u);
        return has_fallen;
      }
    }
    throw numerical_failure("the residual has stopped falling");
  }

  /// Whether the next change promises to be shorter (Deuflhard's natural monotonicity). A stiff
  /// source makes a large residual of a small error, and so would refuse good steps.
  bool is_contracting(double length) {
    constexpr double rough = 0.05;
    Vectors r = allocate_vectors(equations_);
    copy_vectors(residual_, r);
    Vectors next = unstacked(right_side_, equations_);
    preconditioner_.apply(r, next, rough);
    const Vectors change = unstacked(change_, equations_);
    const Block& block = equations_.block();
    std::array<double, 2> sums{};
    for (std::size_t n = 0; n < r.size(); ++n) {
      const double last = norm(block, change[n]);
      const double size = last + norm(block, trial_[n]);
      if (size == 0) continue;
      sums = {std::hypot(sums[0], norm(block, next[n]) / size), std::hypot(sums[1], last / size)};
    }
    return sums[0] < (1 - length / 2) * sums[1];
  }

  /// As for one field with kinks: the change is limited point by point, and the residual may rise.
  /// Returns whether only the formulas' rounding is left.
  bool advance_limited(Vectors& u, Index iteration) {
    constexpr Index patience = 30;
    constexpr Index cycle = 5;
    const Index idle = note_progress(iteration);
    if (idle >= 3 && misfit() < 1e3 && is_change_negligible(u, 1e3 * choice_.linear.tolerance)) {
      return true;
    }
    if (idle >= patience) throw numerical_failure("the residual has stopped falling");
    if (idle % cycle == cycle - 1) set_scaled(change_, 0.5, change_);
    Vectors change = unstacked(change_, equations_);
    for (std::size_t n = 0; n < u.size(); ++n) {
      FieldIntegral* const heat = equations_.enthalpy(n) != nullptr
                                      ? &equations_.held(n, step_.time(), u).integral()
                                      : nullptr;
      equations_.coupled(n, step_.time(), u);
      limiters_[n].limit(step_.time(), u[n], change[n], idle, step_.tau(), heat);
    }
    advance(u);
    return false;
  }

  /// Returns the iterations since the residual of any field that is not done reached a new low.
  Index note_progress(Index iteration) {
    if (iteration == 0) best_.assign(norms_.size(), infinity);
    for (std::size_t n = 0; n < norms_.size(); ++n) {
      if (iteration > 0 && !(norms_[n] > allowed_[n] && norms_[n] < 0.99 * best_[n])) continue;
      if (norms_[n] > allowed_[n]) best_[n] = norms_[n];
      best_iteration_ = iteration;
    }
    return iteration - best_iteration_;
  }

  SemiDiscrete& equations_;
  SolverChoice choice_;
  SolverTally tally_;
  CoupledStep step_;
  CoupledPreconditioner preconditioner_;
  PerField norms_;  ///< of `residual_`
  PerField allowed_;
  PerField units_;
  bool expects_kinks_ = false;
  std::deque<StepLimiter> limiters_;
  PerField best_;  ///< the least norms of this solve
  Index best_iteration_ = 0;
  Vectors residual_;
  Vectors trial_;
  Field right_side_;
  Field change_;
  std::unique_ptr<LinearSolver> krylov_;
};

}  // namespace

std::unique_ptr<CoupledSolver> make_coupled_solver(SemiDiscrete& equations,
                                                   const SolverChoice& choice) {
  switch (choice.nonlinear) {
    case NonlinearMethod::newton:
    case NonlinearMethod::linearized:
      return std::make_unique<CoupledIteration>(equations, choice, Linearization::newton);
    case NonlinearMethod::picard:
    case NonlinearMethod::lagged:
      return std::make_unique<CoupledIteration>(equations, choice, Linearization::frozen);
    default:
      throw bad_input(fmt::format(
          "solver.nonlinear = \"{}\" cannot treat coupled fields.\n  Use \"newton\", \"picard\", "
          "\"lagged\" or \"linearized\".",
          name_of(choice.nonlinear)));
  }
}

}  // namespace courant
