#include "models/elliptic/singular.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "models/diffusion/integral.hpp"

namespace courant {
namespace {

/// What a pass of the inverse iteration gains: both the shift and the inner tolerance are this
/// small.
constexpr double pass_gain = 1e-4;

double integral_of(const Stencil& a, const Field& vector) {
  return integrate(*a.block, a.unknowns, [&](const Index3& point) { return vector[point]; });
}

/// About the least nonzero eigenvalue: along the weakest axis, a typical coupling over cells².
double slowest_decay(const Stencil& a) {
  const Block& block = *a.block;
  double slowest = infinity;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    std::array<double, 2> logs_and_count{};
    for_each_point(a.unknowns, [&](const Index3& point) {
      const double coupling = a.lower[axis][point] + a.upper[axis][point];
      if (coupling <= 0) return;
      logs_and_count[0] += std::log(coupling);
      logs_and_count[1] += 1;
    });
    block.communicator().reduce(logs_and_count, {});
    if (logs_and_count[1] == 0) continue;
    const auto cells = static_cast<double>(block.grid().axes[axis].cells());
    slowest = std::min(slowest, std::exp(logs_and_count[0] / logs_and_count[1]) / (cells * cells));
  }
  return slowest;
}

/// To relaxation, the shifted operator is as good as singular. It all but ignores the constant, and
/// leaves μ in the residual if it is cut short; and Jacobi's checkerboard needs damping.
SolverSettings settings_of_a_pass(SolverSettings settings) {
  const Index most = settings.max_iterations;
  settings.max_iterations = std::max(most / 20, std::min<Index>(most, 50));
  const bool is_jacobi =
      settings.method == Method::jacobi || settings.method == Method::line_jacobi;
  if (is_jacobi && !settings.omega) settings.omega = 0.9;
  return settings;
}

}  // namespace

SingularSolver::SingularSolver(EllipticEquations& equations, const Linearized& a,
                               const SolverSettings& settings)
    : a_(a),
      share_(equations.second_order().share()),
      volume_(integrate(equations.block(), a.stencil.unknowns,
                        [&](const Index3& point) { return share_[point]; })),
      max_iterations_(settings.max_iterations) {
  if (a.stencil.is_symmetric && !a.high_order) {
    solver_ = a.solver(settings);
    return;
  }
  shift_ = 10 * pass_gain * slowest_decay(a.stencil);
  Terms terms = equations.terms();
  terms.reaction.expr = shift_;
  shifted_equations_ =
      std::make_unique<EllipticEquations>(equations.block(), terms, equations.scheme());
  shifted_ = shifted_equations_->linear_operator();
  shifted_->coarse.right_side = nullptr;
  solver_ = shifted_->solver(settings_of_a_pass(settings));
}

SolveReport SingularSolver::balance(Field& b, Field& x) {
  if (shifted_) return iterate(b, x, 1e-7);
  const double mean = integral_of(a_.stencil, b) / volume_;
  subtract_source(mean, b);
  excess_ += mean;
  return {.converged = true};
}

SolveReport SingularSolver::solve(Field& b, Field& x, double tolerance) {
  if (shifted_) return iterate(b, x, tolerance);
  balance(b, x);
  return solver_->solve(b, x, tolerance);
}

SolveReport SingularSolver::iterate(Field& b, Field& x, double tolerance) {
  const Stencil& a = a_.stencil;
  Field r = a.make_vector();
  Field step = a.make_vector();
  const auto take_out = [&](double source) {
    subtract_source(source, b);
    excess_ += source;
  };
  const double size = norm(*a.block, b);
  for (SolveReport report;;) {
    a_.multiply(x, step);
    r.copy_from(b);
    add_scaled(r, -1, step);
    const double mean = integral_of(a, r) / volume_;
    Misfit misfit = a_.misfit(x, r, step);
    misfit.right_side = size;
    report.residual = misfit.relative();
    report.converged = misfit.is_within(tolerance);
    if (report.converged || report.iterations >= max_iterations_ || !std::isfinite(mean)) {
      return report;
    }
    take_out(mean);
    subtract_source(mean, r);
    step.fill(0);
    report.iterations += std::max<Index>(solver_->solve(r, step, pass_gain).iterations, 1);
    const double level =
        integrate(*a.block, a.unknowns, [&](const Index3& p) { return share_[p] * step[p]; }) /
        volume_;
    for_each_point(a.unknowns, [&](const Index3& point) {
      if (a.fixed[point] == 0) x[point] += step[point] - level;
    });
    take_out(shift_ * level);
  }
}

void SingularSolver::subtract_source(double source, Field& vector) const {
  for_each_point(a_.stencil.unknowns,
                 [&](const Index3& point) { vector[point] -= source * share_[point]; });
}

}  // namespace courant
