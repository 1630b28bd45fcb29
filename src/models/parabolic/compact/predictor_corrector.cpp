// Douglas and Jones (1963). An implicit half step with the coefficients of the old level predicts
// u*; a Crank–Nicolson step with those of u* corrects it. Both are linear:
//
//     m(uⁿ) (u* − uⁿ)/(Δt/2) = b(uⁿ) − A(uⁿ) u*
//     m(u*) (uⁿ⁺¹ − uⁿ)/Δt = b(u*) − A(u*) (uⁿ⁺¹ + uⁿ)/2
#include <deque>

#include "models/parabolic/compact/compact_schemes.hpp"
#include "models/parabolic/compact/mid_step.hpp"
#include "models/parabolic/compact/step_solver.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

class PredictorCorrector final : public TimeScheme {
 public:
  PredictorCorrector(SemiDiscrete& system, const SolverSettings& settings)
      : system_(system),
        predicted_(allocate_vectors(system)),
        residual_(allocate_vectors(system)),
        change_(allocate_vectors(system)) {
    for (std::size_t field = 0; field < system.fields(); ++field) {
      solvers_.emplace_back(settings, tally_);
      middles_.emplace_back(system.discretization(field));
    }
  }

  double advance(Vectors& u, const Step& step) override {
    // The corrector of a linear problem has no use for a prediction.
    if (!system_.is_linear()) predict(u, step);
    correct(u, step);
    system_.constrain(step.time + step.dt, u);
    return step.dt;
  }

  std::optional<SolverTally> solver() const override { return tally_; }

 private:
  void predict(const Vectors& u, const Step& step) {
    system_.residual(middle_of(step), u, residual_);
    solve_half_step(u, step);
    copy_vectors(u, predicted_);
    add_vectors(predicted_, 1, change_);
  }

  void correct(Vectors& u, const Step& step) {
    const double time = middle_of(step);
    for (std::size_t field = 0; field < u.size(); ++field) {
      middles_[field].set(u[field], step);
      middles_[field].residual(system_.stencil(field, time, predicted_),
                               system_.right_side(field, time, predicted_), residual_[field]);
    }
    solve_half_step(predicted_, step);
    add_vectors(u, 2, change_);
  }

  /// (2m/Δt + A) change = residual, with m and A frozen at `state`.
  void solve_half_step(const Vectors& state, const Step& step) {
    const double time = middle_of(step);
    const double tau = step.dt / 2;
    for (std::size_t field = 0; field < state.size(); ++field) {
      StepSolver& solver = solvers_[field];
      if (!system_.has_constant_operator() || !solver.is_set_for(tau)) {
        constexpr Linearization frozen = Linearization::frozen;
        solver.set_up(tau, system_.shifted_stencil(field, time, state, tau, frozen),
                      system_.shifted_rediscretization(field, time, state, tau, frozen));
      }
      solver.solve(residual_[field], change_[field]);
    }
  }

  SemiDiscrete& system_;
  Vectors predicted_;
  Vectors residual_;
  Vectors change_;
  SolverTally tally_;
  std::deque<StepSolver> solvers_;
  std::vector<MidStep> middles_;
};

}  // namespace

SchemePlan read_predictor_corrector(const SchemeRequest& request) {
  SchemePlan plan{.step_choice = StepChoice::none, .arrays = 3 + MidStep::arrays};
  const SolverSettings settings = read_step_settings(request, plan);
  plan.build = [settings](SemiDiscrete& system) {
    return std::make_unique<PredictorCorrector>(system, settings);
  };
  return plan;
}

}  // namespace courant
