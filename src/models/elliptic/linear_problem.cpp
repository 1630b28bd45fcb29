#include "models/elliptic/linear_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/diffusion/integral.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/elliptic/compatibility.hpp"
#include "models/elliptic/resonance.hpp"

namespace courant {
namespace {

bool is_zero(const Block& block, const Field& vector) {
  const double* const values = vector.storage();
  return !block.communicator().any(
      std::any_of(values, values + vector.layout().size, [](double value) { return value != 0; }));
}

}  // namespace

LinearProblem::LinearProblem(EllipticEquations& equations, const SolverSettings& settings, Field& x,
                             Names& warnings)
    : settings_(settings),
      a_(equations.linear_operator()),
      b_(equations.right_side()),
      warnings_(warnings) {
  const Block& block = equations.block();
  if (is_zero(block, b_)) {
    x.fill(0);
    tally_.method = "none, as the right side is zero";
  } else if (is_singular()) {
    const double scale =
        integrate(block, block.box(), [&](const Index3& point) { return std::abs(b_[point]); });
    singular_ = std::make_unique<SingularSolver>(equations, *a_, settings);
    record(singular_->balance(b_, x));
    const auto warning = check_compatibility(equations, settings,
                                             {singular_->excess() * singular_->volume(), scale});
    if (warning) warnings_.push_back(*warning);
  } else {
    regular_ = a_->solver(settings);
  }
}

void LinearProblem::solve(Field& x) {
  if (regular_) record(regular_->solve(b_, x, settings_.tolerance));
  if (singular_) record(singular_->solve(b_, x, settings_.tolerance));
  if (settings_.method != Method::fmg) check_rounding();
  if (!regular_ || settings_.method == Method::fmg) return;
  if (const auto warning = check_resonance(*a_, *regular_, b_, x)) warnings_.push_back(*warning);
}

/// Rounding level is no proof of a solution when it is as high as the right side itself.
void LinearProblem::check_rounding() {
  if (tally_.residual <= std::max(settings_.tolerance, 1e-3)) return;
  const std::string finding = fmt::format("the relative residual is still {:.3g}", tally_.residual);
  if (tally_.residual < 1) {
    warnings_.push_back(finding + ", so the solution may have few correct digits");
    return;
  }
  throw numerical_failure(
      "the problem is singular to working precision: at rounding level " + finding +
      ".\n  A negative reaction may be at an eigenvalue, or the coefficients too far apart.");
}

void LinearProblem::record(const SolveReport& report) {
  tally_.iterations += report.iterations;
  tally_.residual = report.residual;
  tally_.method = regular_ ? regular_->description() : singular_->description();
  if (!report.converged) throw not_converged(settings_, tally_.method, report);
}

}  // namespace courant
