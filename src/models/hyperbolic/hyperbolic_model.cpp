#include "models/hyperbolic/hyperbolic_model.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "models/common/step_ahead.hpp"
#include "models/hyperbolic/breakdown.hpp"
#include "models/hyperbolic/forecast.hpp"
#include "models/hyperbolic/gas/outflow_watch.hpp"
#include "models/hyperbolic/gas/shock_sensor.hpp"
#include "models/hyperbolic/state_formulas.hpp"
#include "models/hyperbolic/stepper.hpp"

namespace courant {
namespace {

class HyperbolicModel : public TimeModel {
 public:
  HyperbolicModel(const Block& block, std::shared_ptr<const HyperbolicSettings> settings,
                  const GeometryMaker& geometry)
      : block_(block),
        settings_(std::move(settings)),
        law_(*settings_->law),
        stepper_(settings_->scheme.is_split() ? make_split_stepper(block, *settings_, fault_)
                                              : make_unsplit_stepper(block, *settings_, fault_)),
        state_(stepper_->allocate_state()) {
    if (geometry) stepper_->set_geometry(geometry(block));
    if (Forecast::is_needed(*settings_)) forecast_.emplace(block, *settings_);
  }

  const HyperbolicSettings& settings() const { return *settings_; }
  Source* source() { return stepper_->source(); }

  void initialize() override {
    block_.communicator().agree([&] {
      sample_initial_state();
      stepper_->try_source(state_);
      stepper_->boundary_step_limit(state_, 0);
      if (fault_.occurred()) throw bad_input(fault_.text());
    });
  }

  double advance(const Step& step) override {
    const bool is_at_risk = settings_->scheme.repairs && (step.number == 0 || step.after_repairs);
    outcome_ = is_at_risk ? advance_or_halve(step, most_halvings) : stepper_->advance(state_, step);
    if (forecast_) forecast_->note(step);
    if (watches_fronts_ && step.number % 32 == 7) look_for_thin_fronts(step);
    if (step.number % 32 == 7) {
      if (const auto warning = outflows_.look(state_, step.time + step.dt))
        warnings_.push_back(*warning);
    }
    return step.dt;
  }

  void expect_step(double longest) override { longest_step_ = longest; }

  Survey survey(double time) override {
    const Scheme& scheme = settings_->scheme;
    Survey survey = law_.survey(block_, state_, scheme.courant_norm(), time);
    std::string geometry_fault;  // such as gravity's, which is the cause of any breakdown
    if (const Geometry* geometry = stepper_->geometry()) {
      std::swap(survey.fault, geometry_fault);
      geometry->adjust_survey(state_, scheme.courant_norm(), survey);
      std::swap(survey.fault, geometry_fault);
    }
    if (outcome_.broken || survey.step_limit == 0) {
      explain_breakdown(block_, *settings_, state_, outcome_.broken, time, survey);
    } else {
      survey.step_limit = std::min(survey.step_limit, stepper_->boundary_step_limit(state_, time));
    }
    if (forecast_) survey.step_limit = foreseen_limit(time, survey.step_limit);
    survey.step_limit = limit_at_rest(survey.step_limit * scheme.courant_limit, longest_step_);
    survey.repairs = static_cast<double>(outcome_.repairs);
    if (!geometry_fault.empty()) survey.fault = geometry_fault;
    if (fault_.occurred()) survey.fault = fault_.text();
    return survey;
  }

  std::vector<std::string> take_warnings() override { return std::exchange(warnings_, {}); }

  void read(std::size_t field, const Box& box, double* out) const override {
    read_field(law_.formulas(), state_, field, box, out);
  }

  std::vector<StateField> state() override {
    std::vector<StateField> fields;
    for (std::size_t c = 0; c < state_.size(); ++c) {
      fields.push_back({law_.formulas().totals[c], &state_[c]});
    }
    return fields;
  }
  std::vector<StateNumber> numbers() override {
    return forecast_ ? forecast_->numbers() : std::vector<StateNumber>();
  }

 private:
  static constexpr int most_halvings = 4;

  void look_for_thin_fronts(const Step& step) {
    const auto warning = source()->look_for_thin_fronts(state_, step.time + step.dt, step.dt);
    if (warning) warnings_.push_back(*warning);
    watches_fronts_ = !warning;
  }

  double foreseen_limit(double time, double limit) {
    const Fault present = fault_;  // data that fail later are no fault yet
    limit = forecast_->step_limit(state_, time, limit, longest_step_, [&](double later) {
      return stepper_->boundary_step_limit(state_, later);
    });
    fault_ = present;
    return limit;
  }

  /// A repair can spoil a neighbour, and a sweep follows such a chain only as far as its halo
  /// reaches. Where that is not enough, the step is taken again as two halves. That needs a copy
  /// of the state, so it is done only for the first step and in runs that have had repairs.
  StepOutcome advance_or_halve(const Step& step, int halvings) {
    const bool is_initial = step.time == 0;
    if (!is_initial) {
      if (saved_.empty()) saved_ = stepper_->allocate_state();
      for (std::size_t c = 0; c < state_.size(); ++c) saved_[c].copy_from(state_[c]);
    }
    const StepOutcome whole = stepper_->advance(state_, step);
    const Communicator& ranks = block_.communicator();
    if (halvings == 0 || !ranks.any(whole.broken.has_value()) || ranks.any(fault_.occurred())) {
      return whole;
    }

    if (is_initial) {
      sample_initial_state();
    } else {
      std::swap(state_, saved_);
    }
    Step half = step;
    half.dt /= 2;
    const StepOutcome first = advance_or_halve(half, halvings - 1);
    if (ranks.any(first.broken.has_value())) return first;  // as it broke, for the message
    half.time += half.dt;
    const StepOutcome second = advance_or_halve(half, halvings - 1);
    return {first.repairs + second.repairs, second.broken};
  }

  void sample_initial_state() {
    const LawFormulas& law = law_.formulas();
    Sampler sampler(with_conserved(law, settings_->initial), Lattice(block_, block_.box()));
    sampler.set_time(0);
    const Index count = block_.count()[0];
    for_each_row(block_.box(), [&](Index j, Index k) {
      sampler.evaluate(j, k);
      for (Index i = 0; i < count; ++i) {
        if (const auto problem = invalid_value(law, sampler, i)) throw bad_input(*problem);
      }
      for (std::size_t c = 0; c < state_.size(); ++c) {
        std::copy_n(sampler.values(state_.size() + c), count, state_[c].row(j, k));
      }
    });
  }

  const Block& block_;
  std::shared_ptr<const HyperbolicSettings> settings_;
  const Law& law_;
  Fault fault_;
  std::unique_ptr<Stepper> stepper_;
  std::optional<Forecast> forecast_;
  State state_;
  State saved_;
  StepOutcome outcome_;
  double longest_step_ = infinity;
  OutflowWatch outflows_{block_, *settings_};
  bool watches_fronts_ = !settings_->source.empty();
  std::vector<std::string> warnings_ = settings_->warnings;
};

std::vector<Forcing> forcing_of(const HyperbolicSettings& settings) {
  std::vector<Forcing> forcing;
  for (const Formula& term : settings.source) forcing.push_back({term});
  for (const std::vector<Expr>& flux : settings.law->formulas().flux) {
    for (const Expr& term : flux) forcing.push_back({{term, "equation.flux"}});
  }
  for (int side = 0; side < 6; ++side) {
    for (const GhostRule& rule : settings.sides[side]) {
      if (rule.where) forcing.push_back({*rule.where, Side::numbered(side)});
      for (const Formula& value : rule.values) forcing.push_back({value, Side::numbered(side)});
    }
  }
  return forcing;
}

}  // namespace

Problem hyperbolic_problem(Grid grid, const std::shared_ptr<const HyperbolicSettings>& settings,
                           const GeometryMaker& geometry) {
  const Scheme& scheme = settings->scheme;
  if (scheme.if_stretched && !std::ranges::all_of(grid.axes, &Axis::is_uniform)) {
    throw Error(*scheme.if_stretched);
  }
  const double states = scheme.is_split() ? 1 : scheme.stages.size() == 1 ? 2 : 3;
  Problem problem;
  problem.scheme = scheme.name;
  problem.grid = std::move(grid);
  problem.fields = settings->law->formulas().fields;
  problem.totals = settings->law->formulas().totals;
  problem.forcing = forcing_of(*settings);
  problem.counts_repairs = scheme.repairs;
  problem.ghosts = scheme.ghosts();
  problem.arrays = states * settings->law->components();
  if (scheme.senses_shocks) problem.arrays += ShockSensor::arrays;
  if (scheme.has_cross_terms) {
    const int advanced = problem.grid.dimensions + (settings->source.empty() ? 0 : 1);
    problem.arrays += advanced * settings->law->components();
  }
  problem.build = [settings, geometry](const Block& block) {
    return std::make_unique<HyperbolicModel>(block, settings, geometry);
  };
  return problem;
}

const HyperbolicSettings& hyperbolic_settings_of(const TimeModel& model) {
  return dynamic_cast<const HyperbolicModel&>(model).settings();
}

Source* source_of(TimeModel& model) { return dynamic_cast<HyperbolicModel&>(model).source(); }

}  // namespace courant
