#include "models/parabolic/parabolic_model.hpp"

#include <cmath>

#include "base/runtime.hpp"
#include "models/common/unused_options.hpp"
#include "models/diffusion/field_view.hpp"
#include "models/parabolic/blow_up.hpp"
#include "models/parabolic/shown_field.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

class ParabolicModel final : public TimeModel {
 public:
  ParabolicModel(const Block& block, ParabolicSettings settings)
      : block_(block), settings_(std::move(settings)) {}

  void set_up() override {
    if (settings_.scheme.petsc) use_petsc(block_.communicator(), *settings_.scheme.petsc);
    system_.emplace(block_, settings_.terms);
    u_ = allocate_vectors(*system_);
    scheme_ = settings_.scheme.build(*system_);
    for (std::size_t field = 0; field < u_.size(); ++field) {
      shown_.emplace_back(block_, system_->discretization(field));
    }
  }

  void initialize() override {
    block_.communicator().agree([&] {
      for (std::size_t field = 0; field < u_.size(); ++field) {
        sample_unknowns(block_, system_->discretization(field), settings_.initial[field],
                        u_[field]);
      }
    });
    try {
      system_->constrain(0, u_);
      try_formulas();
      scheme_->start(u_);
    } catch (const Error& error) {
      throw bad_input(error.what());  // whatever fails on the initial state is the case's fault
    }
  }

  double advance(const Step& step) override {
    clear_data();
    const double taken = scheme_->advance(u_, step);
    if (settings_.scheme.petsc) unused_options_.check(*this, warnings_);
    return taken;
  }

  /// May leave the Dirichlet data in the reported fields, until `clear_data`.
  Survey survey(double time) override {
    time_ = time;
    Survey survey;
    Vectors& reported = scheme_->reported(u_);
    clear_data();
    try {
      survey.step_limit = scheme_->step_limit(time, u_);
      for (std::size_t field = 0; field < u_.size(); ++field) {
        shown_[field].update(time, reported[field]);
      }
    } catch (const Error& error) {
      survey.fault = error.what();
    }
    for (std::size_t field = 0; field < u_.size(); ++field) {
      report(block_.grid(), shown_[field].measure(reported[field], scheme_->measured(field)),
             survey);
      if (!std::isfinite(survey.totals[field])) survey.breakdown = locate_blow_up(field);
    }
    return survey;
  }

  double proposed_step(double tolerance) override {
    clear_data();
    return scheme_->proposed_step(time_, u_, tolerance);
  }

  void read(std::size_t field, const Box& box, double* out) const override {
    Field& values = scheme_->reported(u_)[field];
    shown_[field].show(values);
    read_field(system_->discretization(field), values, box, out);
  }

  std::vector<StateField> state() override {
    return joined(scheme_->memory(), state_fields("field", u_));
  }

  std::vector<StateNumber> numbers() override { return scheme_->numbers(); }
  std::optional<SolverTally> solver() const override { return scheme_->solver(); }

  std::vector<std::string> take_warnings() override {
    return joined(joined(std::exchange(warnings_, {}), scheme_->take_warnings()),
                  system_->take_warnings());
  }

 private:
  /// Makes the reported fields vectors again.
  void clear_data() {
    for (std::size_t field = 0; field < u_.size(); ++field) {
      shown_[field].hide(scheme_->reported(u_)[field]);
    }
  }

  void try_formulas() {
    for (std::size_t field = 0; field < u_.size(); ++field) {
      system_->stencil(field, 0, u_);
      system_->right_side(field, 0, u_);
      system_->capacity(field, 0, u_);
    }
  }

  std::string locate_blow_up(std::size_t field) const {
    const Field& values = scheme_->reported(u_)[field];
    Index3 worst{};
    for_each_point(block_.box(), [&](const Index3& point) {
      if (std::isfinite(values[worst]) && !(std::abs(values[point]) <= std::abs(values[worst]))) {
        worst = point;
      }
    });
    return describe_blow_up(block_, settings_.terms[field].field, worst, settings_.remedy);
  }

  const Block& block_;
  ParabolicSettings settings_;
  std::optional<SemiDiscrete> system_;
  mutable Vectors u_;  // `reported` serves reading too
  mutable std::vector<ShownField> shown_;
  std::unique_ptr<TimeScheme> scheme_;
  double time_ = 0;
  UnusedOptions unused_options_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<TimeModel> make_parabolic_model(const Block& block, ParabolicSettings settings) {
  return std::make_unique<ParabolicModel>(block, std::move(settings));
}

}  // namespace courant
