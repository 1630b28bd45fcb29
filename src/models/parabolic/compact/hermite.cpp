// The trapezoidal rule on the compact operator. In 1D with a constant capacity, moving the
// δ²(uⁿ⁺¹ − uⁿ)/12 of its left side to the right gives the θ scheme with θ = ½ − 1/(12μ), which is
// how Douglas wrote it; so the two share their steps.
#include <fmt/format.h>

#include "linear/krylov.hpp"
#include "models/diffusion/probe.hpp"
#include "models/parabolic/compact/compact_schemes.hpp"
#include "models/parabolic/compact/field_by_field.hpp"
#include "models/parabolic/compact/hermite_operator.hpp"
#include "models/parabolic/compact/mid_step.hpp"
#include "models/parabolic/compact/step_solver.hpp"

namespace courant {
namespace {

class Hermite {
 public:
  static constexpr double arrays = 3 + HermiteOperator::arrays + MidStep::arrays;

  Hermite(SemiDiscrete& system, std::size_t field, SolverTally& tally,
          const SolverSettings& settings)
      : system_(system),
        field_(field),
        discretization_(system.discretization(field)),
        is_line_(StepSolver::eliminates(settings, system.block().grid())),
        operator_(system.block(), discretization_.terms(), discretization_.layout()),
        middle_(discretization_),
        sum_(discretization_.layout()),
        residual_(discretization_.layout()),
        change_(discretization_.layout()),
        solver_(settings, tally) {}

  void advance(Vectors& u, const Step& step) {
    operator_.set(step);
    if (!system_.has_constant_operator() || !solver_.is_set_for(step.dt / 2)) set_up(u, step);
    middle_.set(u[field_], step);
    evaluate(true, residual_);
    solver_.solve(residual_, change_);
    add_scaled(u[field_], 2, change_);
  }

 private:
  void set_up(const Vectors& u, const Step& step) {
    const double time = middle_of(step);
    const double tau = step.dt / 2;
    if (is_line_) {
      system_.capacity(field_, time, u);  // refuses one that is not positive
      solver_.set_up(tau, operator_.line(discretization_.unknowns(), tau));
      return;
    }
    constexpr Linearization frozen = Linearization::frozen;
    solver_.set_up(tau, system_.shifted_stencil(field_, time, u, tau, frozen),
                   system_.shifted_rediscretization(field_, time, u, tau, frozen),
                   [this, tau](const Field& x, Field& y) { multiply(tau, x, y); });
  }

  /// The operator gives minus the product, so it is taken of −x.
  void multiply(double tau, const Field& x, Field& y) {
    for_each_point(system_.block().box(), [&](const Index3& node) {
      middle_.value[node] = -x[node];
      middle_.rate[node] = -x[node] / tau;
    });
    evaluate(false, y);
  }

  void evaluate(bool with_data, Field& vector) {
    operator_.evaluate(middle_.value, middle_.rate, with_data, sum_);
    vector.fill(0);
    for_each_point(discretization_.unknowns(),
                   [&](const Index3& node) { vector[node] = sum_[node]; });
    discretization_.clear_fixed(vector);
  }

  SemiDiscrete& system_;
  std::size_t field_;
  Discretization& discretization_;
  bool is_line_;
  HermiteOperator operator_;
  MidStep middle_;
  Field sum_;
  Field residual_;
  Field change_;
  StepSolver solver_;
};

bool varies_along(const Formula& formula, const Grid& grid, Side side) {
  Varies varies = varies_of(formula.expr, grid, Terms{});
  varies[side.axis] = false;
  return varies != Varies{};
}

/// What the scheme needs for its fourth order, and does not find.
std::optional<std::string> lack_for_hermite(const Grid& grid, const Terms& terms) {
  if (auto lack = lack_for_high_order(grid, terms)) return lack;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (!terms.diffusivity[axis].expr.constant()) return "a constant diffusivity";
    if (!terms.velocity[axis].expr.is_zero()) return "a problem without velocity";
    for (const Side side : {Side{axis, false}, Side{axis, true}}) {
      if (has_slope_rule(terms, grid, side) &&
          varies_along(slope_rule(terms, side).coefficient, grid, side)) {
        return "a coefficient that is the same all along " + grid.side_name(side);
      }
    }
  }
  return std::nullopt;
}

}  // namespace

SchemePlan read_hermite(const SchemeRequest& request) {
  for (const Terms& terms : request.terms) {
    require_plain_terms(request, terms);
    if (const auto lack = lack_for_hermite(request.grid, terms)) {
      throw request.unsuited(fmt::format("needs {} for its fourth order", *lack));
    }
  }
  SchemePlan plan{.step_choice = StepChoice::none, .arrays = Hermite::arrays};
  const SolverSettings settings = read_step_settings(request, plan);
  if (plan.petsc) plan.arrays += krylov_arrays();
  plan.build = [settings](SemiDiscrete& system) {
    return std::make_unique<FieldByField<Hermite>>(system, settings);
  };
  return plan;
}

SchemePlan read_douglas(const SchemeRequest& request) {
  SchemePlan plan = read_hermite(request);
  for (const Terms& terms : request.terms) {
    if (!terms.capacity.expr.constant()) {
      throw request.unsuited("needs a constant capacity to have one weight", R"("hermite")");
    }
  }
  return plan;
}

}  // namespace courant
