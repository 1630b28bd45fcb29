#include "models/parabolic/parabolic_model.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/runtime.hpp"
#include "base/text.hpp"
#include "models/common/step_ahead.hpp"
#include "models/common/unused_options.hpp"
#include "models/diffusion/field_view.hpp"
#include "models/parabolic/blow_up.hpp"
#include "models/parabolic/shown_field.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

/// Whether a formula that a stability limit rests on uses t.
bool has_coefficients_in_time(const Terms& terms) {
  const auto uses_time = [](const Formula& formula) { return formula.expr.depends_on("t"); };
  const auto in_rules = [&](const Rules& rules) {
    return std::ranges::any_of(rules, uses_time, &Rule::coefficient);
  };
  return uses_time(terms.capacity) || std::ranges::any_of(terms.diffusivity, uses_time) ||
         std::ranges::any_of(terms.velocity, uses_time) ||
         std::ranges::any_of(terms.flux, uses_time) || std::ranges::any_of(terms.sides, in_rules) ||
         in_rules(terms.region_rules) || terms.source.expr.derivative(terms.field).depends_on("t");
}

class ParabolicModel final : public TimeModel {
 public:
  ParabolicModel(const Block& block, ParabolicSettings settings)
      : block_(block), settings_(std::move(settings)) {}

  void set_up() override {
    if (settings_.scheme.petsc) use_petsc(block_.communicator(), *settings_.scheme.petsc);
    system_.emplace(block_, settings_.terms, settings_.scheme.capacity);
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
    try {
      const double taken = scheme_->advance(u_, step);
      if (settings_.scheme.petsc) unused_options_.check(*this, warnings_);
      return taken;
    } catch (const Error& error) {
      if (error.status() != ExitStatus::numerical_failure) throw;
      throw numerical_failure(with_cause(error));
    }
  }

  /// May leave the Dirichlet data in the reported fields, until `clear_data`.
  Survey survey(double time) override {
    time_ = time;
    Survey survey;
    Vectors& reported = scheme_->reported(u_);
    clear_data();
    try {
      survey.step_limit = step_limit(time);
      for (std::size_t field = 0; field < u_.size(); ++field) {
        shown_[field].update(time, reported[field]);
      }
    } catch (const Error& error) {
      survey.fault = with_cause(error);
    }
    for (std::size_t field = 0; field < u_.size(); ++field) {
      report(block_.grid(), shown_[field].measure(reported[field], scheme_->measured(field)),
             survey);
      if (!std::isfinite(survey.totals[field])) survey.breakdown = locate_blow_up(field);
    }
    return survey;
  }

  void expect_step(double longest) override {
    longest_step_ = longest;
    scheme_->expect_step(longest);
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

  /// If the coefficients use t, the limit must also hold at the end of a step of that length.
  double step_limit(double time) {
    const double limit = scheme_->step_limit(time, u_);
    if (!looks_ahead_) return limit;
    return limit_ahead(block_.communicator().min(limit), longest_step_, 0, [&](double dt) {
      try {
        return block_.communicator().min(scheme_->step_limit(time + dt, u_));
      } catch (const Error&) {
        return infinity;  // The step itself will meet the fault.
      }
    });
  }

  void try_formulas() {
    for (std::size_t field = 0; field < u_.size(); ++field) {
      system_->stencil(field, 0, u_);
      system_->right_side(field, 0, u_);
      system_->capacity(field, 0, u_);
    }
  }

  /// A formula of the fields that has no value is seldom at fault itself. This says if a field has
  /// blown up, and otherwise what the formula was given.
  std::string with_cause(const Error& error) const {
    constexpr double near_overflow = 1e100;
    std::string text = error.what();
    if (error.status() != ExitStatus::numerical_failure) return text;
    const bool has_no_value = text.find(" is NaN at ") != std::string::npos;
    for (std::size_t field = 0; field < u_.size(); ++field) {
      const Discretization& rows = system_->discretization(field);
      const Measures own = measure(block_, rows, u_[field], rows.unknowns());
      std::array largest{-own.least, own.greatest, largest_magnitude(u_[field])};
      block_.communicator().reduce({}, largest);
      const std::string& name = rows.terms().field;
      if (largest[2] > near_overflow && text.find("blown up") == std::string::npos) {
        return fmt::format(
            "{} has blown up, and so {}\n  Take smaller steps or choose {}; if it "
            "still does, the equation's own solution grows without bound.",
            name, text, in_quotes(settings_.remedy));
      }
      if (!has_no_value) continue;
      text += fmt::format("\n  By then {} ran from {:g} to {:g}.", name, -largest[0], largest[1]);
    }
    return text;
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
  double longest_step_ = infinity;
  bool looks_ahead_ = settings_.scheme.step_choice == StepChoice::fraction_of_limit &&
                      std::ranges::any_of(settings_.terms, has_coefficients_in_time);
  UnusedOptions unused_options_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<TimeModel> make_parabolic_model(const Block& block, ParabolicSettings settings) {
  return std::make_unique<ParabolicModel>(block, std::move(settings));
}

}  // namespace courant
