#include "models/elliptic/elliptic_model.hpp"

#include <algorithm>
#include <cmath>

#include "models/diffusion/field_view.hpp"
#include "models/diffusion/integral.hpp"
#include "models/diffusion/nonlinear.hpp"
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

class EllipticModel final : public SteadyModel {
 public:
  EllipticModel(const Block& block, EllipticSettings settings)
      : block_(block), settings_(std::move(settings)), u_(Stencil(block).make_vector()) {}

  const EllipticSettings& settings() const { return settings_; }

  void initialize() override {
    use_petsc(block_.communicator(), settings_.solver.linear.petsc);
    equations_ = std::make_unique<EllipticEquations>(block_, settings_.terms, settings_.scheme);
    if (settings_.first_guess) {
      block_.communicator().agree(
          [&] { sample_unknowns(block_, equations_->second_order(), *settings_.first_guess, u_); });
    }
    // No equation reads the data at a corner, so only this finds a fault there.
    equations_->second_order().fill_fixed(0, u_);
    equations_->second_order().clear_fixed(u_);
    if (settings_.terms.is_nonlinear()) {
      set_up_nonlinear();
    } else {
      set_up_linear();
    }
  }

  void solve() override {
    solver_->solve(u_);
    if (is_singular_) remove_mean();
    equations_->second_order().fill_fixed(0, u_);
    for (std::string& warning : unused_petsc_options()) warnings_.push_back(std::move(warning));
  }

  Survey survey(double /*time*/) override {
    Survey survey;
    survey_field(block_, equations_->second_order(), u_, survey);
    return survey;
  }

  void read(std::size_t /*field*/, const Box& box, double* out) const override {
    read_field(equations_->second_order(), u_, box, out);
  }

  std::optional<SolverTally> solver() const override {
    return solver_ ? solver_->tally() : SolverTally{};
  }

  std::vector<std::string> take_warnings() override { return std::exchange(warnings_, {}); }

 private:
  bool is_outside(const Index3& point) const {
    return settings_.terms.region && equations_->second_order().is_outside(point);
  }

  void set_up_linear();
  void set_up_nonlinear();
  void check_first_guess();
  void start_near_balance();
  double net_gain_at(double level);
  void require_fixed_level() const;
  void remove_mean();

  const Block& block_;
  EllipticSettings settings_;
  Field u_;
  std::unique_ptr<EllipticEquations> equations_;
  std::unique_ptr<SystemSolver> solver_;
  bool is_singular_ = false;
  std::vector<std::string> warnings_;
};

void EllipticModel::set_up_linear() {
  auto problem =
      std::make_unique<LinearProblem>(*equations_, settings_.solver.linear, u_, warnings_);
  is_singular_ = problem->is_singular();
  solver_ = std::move(problem);
}

void EllipticModel::set_up_nonlinear() {
  const Terms& terms = settings_.terms;
  const bool has_nonlinear_diffusion = std::ranges::any_of(
      terms.diffusivity, [&](const Formula& formula) { return terms.uses_field(formula); });
  if (!settings_.first_guess && has_nonlinear_diffusion && has_dirichlet_data(terms)) {
    // K(0) often vanishes or has no value, while K is sure to have one between the sides' values.
    EllipticEquations laplace(block_, harmonic_terms(terms), {});
    LinearProblem(laplace, {}, u_, warnings_).solve(u_);
  }
  check_first_guess();
  if (has_nonlinear_diffusion) require_fixed_level();
  if (!settings_.first_guess && !has_dirichlet_data(terms) &&
      equations_->linearize(u_, Linearization::newton)->stencil.is_singular) {
    start_near_balance();
  }
  solver_ = make_nonlinear_solver(*equations_, settings_.solver);
}

/// Evaluates every formula, and lets the linear solver object to its settings, while a fault is
/// still bad input.
void EllipticModel::check_first_guess() {
  const bool is_picard = settings_.solver.nonlinear == NonlinearMethod::picard;
  std::unique_ptr<Linearized> linearized;
  try {
    Field r(equations_->layout());
    equations_->residual(u_, r);
    linearized =
        equations_->linearize(u_, is_picard ? Linearization::frozen : Linearization::newton);
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    throw bad_input(std::string(error.what()) +
                    ".\n  That is at the first guess for u; give another in [initial].");
  }
  const SolverSettings& linear = settings_.solver.linear;
  if (linear.method != Method::multigrid || !linear.petsc.empty()) linearized->solver(linear);
}

/// Terms such as u⁴ fix the level of u everywhere but at zero. This finds the first constant of
/// ±4ⁿ at which the net gain has changed its sign, and leaves zero if there is none.
void EllipticModel::start_near_balance() {
  const double at_zero = net_gain_at(0);
  for (int exponent = -80; exponent <= 80 && at_zero != 0; exponent += 2) {
    for (const double sign : {1.0, -1.0}) {
      if (net_gain_at(std::ldexp(sign, exponent)) / at_zero < 0) return;
    }
  }
  u_.fill(0);
}

/// Sets u to `level`, and returns the integral of the residual: NaN if a formula has no value.
double EllipticModel::net_gain_at(double level) {
  for_each_point(block_.box(), [&](const Index3& point) { u_[point] = level; });
  equations_->second_order().clear_fixed(u_);
  Field r(equations_->layout());
  try {
    equations_->residual(u_, r);
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    return std::nan("");
  }
  return integrate(block_, block_.box(), [&](const Index3& point) { return r[point]; });
}

void EllipticModel::require_fixed_level() const {
  Terms terms = settings_.terms;
  terms.diffusivity = Terms{}.diffusivity;
  if (terms.is_nonlinear() || !Discretization(block_, terms).stencil(0).is_singular) return;
  throw bad_input(
      "nothing fixes the level of u, and the diffusivity depends on it, so the solution is not "
      "unique.\n  Give a side a Dirichlet or Robin condition, or add a reaction.");
}

void EllipticModel::remove_mean() {
  const auto integral = [&](const auto& value) {
    return integrate(block_, block_.box(),
                     [&](const Index3& point) { return is_outside(point) ? 0 : value(point); });
  };
  const double mean = integral([&](const Index3& point) { return u_[point]; }) /
                      integral([](const Index3& /*point*/) { return 1.0; });
  for_each_point(block_.box(), [&](const Index3& point) { u_[point] -= mean; });
}

}  // namespace

std::unique_ptr<SteadyModel> make_elliptic_model(const Block& block, EllipticSettings settings) {
  return std::make_unique<EllipticModel>(block, std::move(settings));
}

const EllipticSettings& elliptic_settings_of(const SteadyModel& model) {
  return dynamic_cast<const EllipticModel&>(model).settings();
}

}  // namespace courant
