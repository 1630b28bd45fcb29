#include "run/simulation.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/numbers.hpp"

namespace courant {

Simulation::Simulation(Case setup, const Communicator& communicator)
    : Calculation(std::move(setup), communicator),
      clock_(this->setup().time.end, this->setup().output.every),
      control_(this->setup().time, this->setup().problem.scheme) {
  const Problem& problem = this->setup().problem;
  communicator.agree([&] {
    model_ = problem.build(block());
    if (this->setup().time.steady) change_meter_.emplace(block().box(), problem.fields.size());
  });
  model_->set_up();
}

void Simulation::start() {
  model_->initialize();
  Requests none;
  review(none, ExitStatus::bad_input);
  tally_.initial_totals = survey().totals;
  control_.check_first(survey().step_limit);
  if (setup().time.must_reach_end()) {
    require_finite_exact(setup().problem, block(), *setup().time.end);
  }
}

void Simulation::restore(const Clock::State& clock, const Tally& tally) {
  clock_.restore(clock);
  tally_ = tally;
  earlier_work_ = tally.work;
  Requests none;
  review(none, ExitStatus::numerical_failure);
}

void Simulation::step() {
  step([] { return Requests{}; });
}

Requests Simulation::step(const std::function<Requests()>& poll) {
  const std::optional<double> tolerance = setup().time.tolerance;
  Step next = tolerance ? control_.follow(clock_, model_->proposed_step(*tolerance))
                        : control_.choose(clock_, survey().step_limit);
  next.after_repairs = tally_.repairs > 0;
  try {
    dt_ = model_->advance(next);
  } catch (const Error& error) {
    throw numerical_failure(
        fmt::format("{}: {}", describe_moment(next.number + 1, next.time), error.what()));
  }
  clock_.advance(dt_);

  Requests requests = poll();
  const double change = review(requests, ExitStatus::numerical_failure);
  tally_.repairs += survey().repairs;
  tally_.change_rate = change / dt_;
  if (const auto work = solver()) {
    tally_.work = {static_cast<double>(work->iterations),
                   static_cast<double>(work->nonlinear_iterations), work->residual};
  }
  return requests;
}

bool Simulation::finished() const {
  const TimeSettings& time = setup().time;
  return clock_.at_end() || (time.steps && steps() >= *time.steps) ||
         (time.steady && tally_.change_rate <= *time.steady);
}

void Simulation::run_to_end() {
  while (!finished()) step();
}

std::optional<SolverTally> Simulation::solver() const {
  std::optional<SolverTally> solver = model_->solver();
  if (!solver) return solver;
  if (dt_ == 0) solver->residual = earlier_work_.residual;
  solver->iterations += static_cast<Index>(earlier_work_.iterations);
  solver->nonlinear_iterations += static_cast<Index>(earlier_work_.nonlinear_iterations);
  return solver;
}

std::vector<std::string> Simulation::take_warnings() {
  std::vector<std::string> warnings = model_->take_warnings();
  if (const auto warning = control_.take_warning()) warnings.push_back(*warning);
  return warnings;
}

double Simulation::review(Requests& requests, ExitStatus on_fault) {
  Survey own = model_->survey(clock_.state().sum);
  double change = change_meter_ ? change_meter_->measure(*model_) : infinity;
  Reduction reduction;
  reduction.max(change);
  for (bool* flag : {&requests.flush, &requests.checkpoint, &requests.stop}) reduction.any(*flag);
  combine(std::move(own), std::move(reduction), on_fault);
  return change;
}

}  // namespace courant
