#include "models/hyperbolic/hyperbolic_model.hpp"

#include <algorithm>

#include "models/hyperbolic/state_formulas.hpp"
#include "models/hyperbolic/stepper.hpp"

namespace courant {
namespace {

class HyperbolicModel : public Model {
 public:
  HyperbolicModel(const Block& block, std::shared_ptr<const HyperbolicSettings> settings)
      : block_(block),
        settings_(std::move(settings)),
        law_(*settings_->law),
        stepper_(settings_->scheme.is_split() ? make_split_stepper(block, *settings_, fault_)
                                              : make_unsplit_stepper(block, *settings_, fault_)),
        state_(stepper_->allocate_state()) {}

  void initialize() override {
    block_.communicator().agree([&] {
      sample_initial_state();
      stepper_->try_source(state_);
      survey(0);
      if (fault_.occurred()) throw bad_input(fault_.text());
    });
  }

  void advance(const Step& step) override { repairs_ = stepper_->advance(state_, step); }

  Survey survey(double time) override {
    const Scheme& scheme = settings_->scheme;
    Survey survey =
        law_.survey(block_, state_, scheme.is_split() ? CourantNorm::largest : CourantNorm::sum);
    if (survey.step_limit == 0 && !fault_.occurred()) report_first_invalid();
    survey.step_limit = scheme.courant_limit *
                        std::min(survey.step_limit, stepper_->boundary_step_limit(state_, time));
    survey.repairs = static_cast<double>(repairs_);
    survey.fault = fault_.text();
    return survey;
  }

  void read(std::size_t field, const Box& box, double* out) const override {
    const LawFormulas& law = law_.formulas();
    Program primitive({law.primitive[field]}, state_inputs(law), box.count(0));
    for_each_row(box, [&](Index j, Index k) {
      for (std::size_t c = 0; c < state_.size(); ++c) {
        primitive.set_row(c, state_[c].row(j, k) + box.begin[0]);
      }
      primitive.run(box.count(0));
      out = std::copy_n(primitive.output(0), box.count(0), out);
    });
  }

  std::vector<StateField> state() override {
    std::vector<StateField> fields;
    for (std::size_t c = 0; c < state_.size(); ++c) {
      fields.push_back({law_.formulas().totals[c], &state_[c]});
    }
    return fields;
  }

 private:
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

  void report_first_invalid() {
    std::vector<double> values(block_.count()[0]);
    for_each_row(block_.box(), [&](Index j, Index k) {
      for (std::size_t field = 0; field < state_.size() && !fault_.occurred(); ++field) {
        read(field, block_.box().with(1, j, j + 1).with(2, k, k + 1), values.data());
        const auto invalid = std::ranges::find_if(
            values, [&](double value) { return !is_valid(law_.formulas(), field, value); });
        if (invalid != values.end()) stepper_->report_breakdown({invalid - values.begin(), j, k});
      }
    });
    fault_.note("the wave speeds overflow; choose units in which the values are nearer to 1");
  }

  const Block& block_;
  std::shared_ptr<const HyperbolicSettings> settings_;
  const Law& law_;
  Fault fault_;
  std::unique_ptr<Stepper> stepper_;
  State state_;
  Index repairs_ = 0;
};

}  // namespace

Problem hyperbolic_problem(Grid grid, const std::shared_ptr<const HyperbolicSettings>& settings) {
  const Scheme& scheme = settings->scheme;
  const double states = scheme.is_split() ? 1 : scheme.stages.size() == 1 ? 2 : 3;
  Problem problem;
  problem.scheme = scheme.name;
  problem.grid = std::move(grid);
  problem.fields = settings->law->formulas().fields;
  problem.totals = settings->law->formulas().totals;
  problem.counts_repairs = scheme.repairs;
  problem.ghosts = scheme.ghosts();
  problem.arrays = states * settings->law->components();
  problem.build = [settings](const Block& block) {
    return std::make_unique<HyperbolicModel>(block, settings);
  };
  return problem;
}

}  // namespace courant
