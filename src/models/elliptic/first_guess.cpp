#include "models/elliptic/first_guess.hpp"

#include <algorithm>
#include <cmath>

#include "models/diffusion/integral.hpp"
#include "models/elliptic/linear_problem.hpp"

namespace courant {
namespace {

bool has_dirichlet_data(const Terms& terms) {
  const auto in_rules = [](const Rules& rules) {
    return std::ranges::count(rules, RuleType::dirichlet, &Rule::type) > 0;
  };
  return std::ranges::any_of(terms.sides, in_rules) || in_rules(terms.region_rules);
}

/// Laplace's equation with the Dirichlet data of `terms`, and insulated elsewhere.
Terms harmonic_terms(const Terms& terms) {
  Terms harmonic{.sides = terms.sides, .region = terms.region, .region_rules = terms.region_rules};
  const auto insulate = [](Rules& rules) {
    for (Rule& rule : rules) {
      if (rule.type != RuleType::dirichlet) rule = {.type = RuleType::neumann, .where = rule.where};
    }
  };
  std::ranges::for_each(harmonic.sides, insulate);
  insulate(harmonic.region_rules);
  return harmonic;
}

/// Evaluates every formula, and lets the linear solver object to its settings, while a fault is
/// still bad input.
void check_first_guess(EllipticEquations& equations, const SolverChoice& solver, const Field& u) {
  const bool is_picard = solver.nonlinear == NonlinearMethod::picard;
  std::unique_ptr<Linearized> linearized;
  try {
    Field r(equations.layout());
    equations.residual(u, r);
    linearized = equations.linearize(u, is_picard ? Linearization::frozen : Linearization::newton);
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    throw bad_input(std::string(error.what()) +
                    ".\n  That is at the first guess for u; give another in [initial].");
  }
  const SolverSettings& linear = solver.linear;
  if (linear.method != Method::multigrid || !linear.petsc.empty()) linearized->solver(linear);
}

/// Of `terms` whose diffusivity uses u.
void require_fixed_level(const Block& block, Terms terms) {
  terms.diffusivity = Terms{}.diffusivity;
  if (terms.is_nonlinear() || !Discretization(block, terms).stencil(0).is_singular) return;
  throw bad_input(
      "nothing fixes the level of u, and the diffusivity depends on it, so the solution is not "
      "unique.\n  Give a side a Dirichlet or Robin condition, or add a reaction.");
}

/// Sets `u` to `level`, and returns the integral of the residual: NaN if a formula has no value.
double net_gain_at(EllipticEquations& equations, double level, Field& u) {
  const Block& block = equations.block();
  for_each_point(block.box(), [&](const Index3& point) { u[point] = level; });
  equations.second_order().clear_fixed(u);
  Field r(equations.layout());
  try {
    equations.residual(u, r);
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    return std::nan("");
  }
  return integrate(block, block.box(), [&](const Index3& point) { return r[point]; });
}

/// Terms such as u⁴ fix the level of u everywhere but at zero. This finds the first constant of
/// ±4ⁿ at which the net gain has changed its sign, and leaves zero if there is none.
void start_near_balance(EllipticEquations& equations, Field& u) {
  const double at_zero = net_gain_at(equations, 0, u);
  for (int exponent = -80; exponent <= 80 && at_zero != 0; exponent += 2) {
    for (const double sign : {1.0, -1.0}) {
      if (net_gain_at(equations, std::ldexp(sign, exponent), u) / at_zero < 0) return;
    }
  }
  u.fill(0);
}

}  // namespace

void prepare_first_guess(EllipticEquations& equations, const SolverChoice& solver, bool is_given,
                         Field& u, Names& warnings) {
  const Terms& terms = equations.terms();
  const bool has_nonlinear_diffusion = std::ranges::any_of(
      terms.diffusivity, [&](const Formula& formula) { return terms.uses_field(formula); });
  if (!is_given && has_nonlinear_diffusion && has_dirichlet_data(terms)) {
    // K(0) often vanishes or has no value, while K is sure to have one between the sides' values.
    EllipticEquations laplace(equations.block(), harmonic_terms(terms), {});
    LinearProblem(laplace, {}, u, warnings).solve(u);
  }
  check_first_guess(equations, solver, u);
  if (has_nonlinear_diffusion) require_fixed_level(equations.block(), terms);
  if (!is_given && !has_dirichlet_data(terms) &&
      equations.linearize(u, Linearization::newton)->stencil.is_singular) {
    start_near_balance(equations, u);
  }
}

}  // namespace courant
