#include "run/simulation.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/numbers.hpp"
#include "base/out_of_memory.hpp"

namespace courant {

Simulation::Simulation(Case setup, const Communicator& communicator)
    : Calculation(std::move(setup), communicator),
      clock_(this->setup().time.end, this->setup().output.every),
      control_(this->setup().time, this->setup().problem) {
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
  review(0, none, ExitStatus::bad_input);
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
  review(clock.sum, none, ExitStatus::numerical_failure);
  judge_steadiness();
}

void Simulation::step() {
  step([] { return Requests{}; });
}

Requests Simulation::step(const std::function<Requests()>& poll) {
  const std::optional<double> tolerance = setup().time.tolerance;
  const StepControl::Choice next =
      control_.choose(clock_, tolerance ? model_->proposed_step(*tolerance) : survey().step_limit);
  const double last_part = setup().time.dt ? advance_in_parts(next.step) : advance(next);
  dt_ = setup().time.dt ? next.dt : last_part;
  clock_.advance(dt_);
  control_.watch(clock_);

  Requests requests = poll();
  const double change = review(clock_.state().sum, requests, ExitStatus::numerical_failure);
  tally_.repairs += survey().repairs;
  const double earlier_rate = std::exchange(tally_.change_rate, change / last_part);
  judge_steadiness();
  if (is_steady_) {
    const auto doubt = settling_.doubt(earlier_rate, tally_.change_rate, dt_, time());
    if (doubt) warnings_.push_back(describe_moment(steps(), time()) + ": " + *doubt);
  }
  if (const auto work = solver()) {
    tally_.work = {static_cast<double>(work->iterations),
                   static_cast<double>(work->nonlinear_iterations), work->residual};
  }
  return requests;
}

double Simulation::advance(const StepControl::Choice& choice) {
  Step step = choice.step;
  step.number += static_cast<Index>(tally_.extra_parts);
  step.after_repairs = tally_.repairs > 0;
  try {
    const double taken = model_->advance(step);
    return taken == step.dt ? choice.dt : taken;
  } catch (const Error& error) {
    throw Error(is_out_of_memory(error) ? error.status() : ExitStatus::numerical_failure,
                fmt::format("{}: {}", describe_moment(steps() + 1, step.time), error.what()));
  }
}

double Simulation::advance_in_parts(const Step& whole) {
  double done = 0;
  for (Index parts = 0;; ++parts) {
    const double part = advance(control_.choose_part(whole, parts, done));
    if (part == whole.dt - done) return part;
    done += part;
    ++tally_.extra_parts;
    Requests none;
    review(whole.time + done, none, ExitStatus::numerical_failure);
    tally_.repairs += survey().repairs;
  }
}

void Simulation::judge_steadiness() {
  const std::optional<double>& steady = setup().time.steady;
  is_steady_ =
      steady && tally_.change_rate <= *steady && control_.schedule().is_settled(clock_.state().sum);
}

bool Simulation::finished() const {
  const TimeSettings& time = setup().time;
  return clock_.at_end() || (time.steps && steps() >= *time.steps) || is_steady_;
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
  return joined(joined(model_->take_warnings(), control_.take_warnings()),
                std::exchange(warnings_, {}));
}

double Simulation::review(double time, Requests& requests, ExitStatus on_fault) {
  model_->expect_step(control_.longest_step(time));
  Survey own = model_->survey(control_.schedule().after_jump(time));
  double change = change_meter_ ? change_meter_->measure(*model_) : infinity;
  Reduction reduction;
  reduction.max(change);
  for (bool* flag : {&requests.flush, &requests.checkpoint, &requests.stop}) reduction.any(*flag);
  combine(std::move(own), std::move(reduction), on_fault);
  if (change_meter_) settling_.note(survey());
  return change;
}

}  // namespace courant
