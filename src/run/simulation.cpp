#include "run/simulation.hpp"

#include <fmt/core.h>

#include <utility>

#include "run/memory.hpp"
#include "run/plan.hpp"

namespace courant {
namespace {

Block make_block(const Case& setup, const Communicator& communicator) {
  const RunPlan plan = plan_run(setup, communicator.size());
  require_memory(setup, plan, communicator);
  return {setup.problem.grid, plan.ranks, communicator};
}

/// Gathers numbers from here and there for one reduction, which leaves each result in its place.
class Reduction {
 public:
  void sum(double& value) { sums_.push_back(&value); }
  void max(double& value) { extremes_.emplace_back(&value, 1); }
  void min(double& value) { extremes_.emplace_back(&value, -1); }
  void any(bool& flag) { flags_.push_back(&flag); }

  void run(const Communicator& communicator) const {
    std::vector<double> sums;
    std::vector<double> maxima;
    sums.reserve(sums_.size());
    maxima.reserve(extremes_.size() + flags_.size());
    for (const double* value : sums_) sums.push_back(*value);
    for (const auto& [value, sign] : extremes_) maxima.push_back(sign * *value);
    for (const bool* flag : flags_) maxima.push_back(*flag ? 1 : 0);

    communicator.reduce(sums, maxima);

    auto sum = sums.begin();
    auto maximum = maxima.begin();
    for (double* value : sums_) *value = *sum++;
    for (const auto& [value, sign] : extremes_) *value = sign * *maximum++;
    for (bool* flag : flags_) *flag = *maximum++ > 0;
  }

 private:
  std::vector<double*> sums_;
  std::vector<std::pair<double*, double>> extremes_;
  std::vector<bool*> flags_;
};

}  // namespace

Simulation::Simulation(Case setup, const Communicator& communicator)
    : setup_(std::move(setup)),
      block_(make_block(setup_, communicator)),
      clock_(setup_.time.end, setup_.output.every),
      control_(setup_.time, setup_.problem.scheme) {
  communicator.agree([&] {
    model_ = setup_.problem.build(block_);
    if (setup_.time.steady) change_meter_.emplace(block_.box(), setup_.problem.fields.size());
  });
}

void Simulation::start() {
  model_->initialize();
  Requests none;
  review(none, ExitStatus::bad_input);
  tally_.initial_totals = survey_.totals;
  control_.check_first(clock_, survey_.step_limit);
  if (setup_.time.must_reach_end()) require_finite_exact(setup_.problem, block_, *setup_.time.end);
}

void Simulation::restore(const Clock::State& clock, const Tally& tally) {
  clock_.restore(clock);
  tally_ = tally;
  Requests none;
  review(none, ExitStatus::numerical_failure);
}

void Simulation::step() {
  step([] { return Requests{}; });
}

Requests Simulation::step(const std::function<Requests()>& poll) {
  Step next = control_.choose(clock_, survey_.step_limit);
  next.after_repairs = tally_.repairs > 0;
  model_->advance(next);
  clock_.advance(next.dt);
  dt_ = next.dt;

  Requests requests = poll();
  const double change = review(requests, ExitStatus::numerical_failure);
  tally_.repairs += survey_.repairs;
  tally_.change_rate = change / dt_;
  return requests;
}

bool Simulation::finished() const {
  const TimeSettings& time = setup_.time;
  return clock_.at_end() || (time.steps && steps() >= *time.steps) ||
         (time.steady && tally_.change_rate <= *time.steady);
}

void Simulation::run_to_end() {
  while (!finished()) step();
}

double Simulation::review(Requests& requests, ExitStatus on_fault) {
  Survey survey = model_->survey(clock_.state().sum);
  bool has_fault = !survey.fault.empty() || !survey.breakdown.empty();
  double change =
      change_meter_ ? change_meter_->measure(*model_) : std::numeric_limits<double>::infinity();

  Reduction reduction;
  for (double& total : survey.totals) reduction.sum(total);
  for (double& minimum : survey.minima) reduction.min(minimum);
  for (double& maximum : survey.maxima) reduction.max(maximum);
  reduction.sum(survey.repairs);
  reduction.min(survey.step_limit);
  reduction.max(change);
  for (bool* flag : {&has_fault, &requests.flush, &requests.checkpoint, &requests.stop}) {
    reduction.any(*flag);
  }
  reduction.run(block_.communicator());

  if (has_fault) {
    for (const std::string& problem : {survey.fault, survey.breakdown}) {
      block_.communicator().agree([&] {
        if (problem.empty()) return;
        throw Error(on_fault, fmt::format("{}: {}", describe_moment(steps(), time()), problem));
      });
    }
  }
  survey_ = std::move(survey);
  return change;
}

}  // namespace courant
