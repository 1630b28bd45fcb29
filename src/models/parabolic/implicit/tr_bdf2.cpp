#include "models/parabolic/implicit/tr_bdf2.hpp"

#include <fmt/format.h>

#include <cmath>
#include <deque>

#include "models/parabolic/implicit/error_meter.hpp"
#include "models/parabolic/implicit/stepper.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

// The step stays as it is while its best size is between these multiples of it, since a change
// costs a new set-up.
constexpr double shrink_below = 0.9;
constexpr double grow_above = 1.5;

// The shortest steps, over the time reached, after an error that is too large and after a failure.
// A nonlinear solver would accept any state as the solution of a much shorter step than the latter.
constexpr double least_step = 1e-14;
constexpr double least_retry = 1e-8;
/// The share of that time over which growth is judged.
constexpr double recent = 1e-3;
constexpr int most_attempts = 40;

/// The best step over the last one, whose error was `excess` times the tolerance.
double step_factor(double excess) { return std::clamp(0.8 / std::cbrt(excess), 0.1, 8.0); }

class TrBdf2 final : public ImplicitScheme {
 public:
  TrBdf2(SemiDiscrete& system, const SolverChoice& choice)
      : ImplicitScheme(system, choice), system_(system) {
    for (std::size_t field = 0; field < system.fields(); ++field) {
      meters_.emplace_back(system, field, choice.linear.tolerance);
    }
  }

  void start(const Vectors& u) override {
    for (ErrorMeter& meter : meters_) meter.start(u);
  }

  double advance(Vectors& u, const Step& step) override {
    if (step.tolerance > 0) return controlled_step(u, step);
    stepper().insist(tr_bdf2(), tr_bdf2(), step.time, step.dt, u);
    return step.dt;
  }

  void expect_step(double longest) override { span_ = longest; }

  double proposed_step(double time, const Vectors& u, double tolerance) override {
    if (next_step_ == 0) next_step_ = first_proposal(time, u, tolerance);
    return next_step_;
  }

  std::vector<StateNumber> numbers() override {
    std::vector<StateNumber> numbers{{"next_step", &next_step_}};
    for (ErrorMeter& meter : meters_) numbers = joined(numbers, meter.numbers());
    return numbers;
  }

 private:
  std::vector<double> sizes(const Vectors& u) const {
    std::vector<double> sizes;
    for (const Field& field : u) sizes.push_back(largest_magnitude(field));
    system_.block().communicator().reduce({}, sizes);
    return sizes;
  }

  /// Keeps the fields' sizes of a little while ago, by which to tell that they have grown.
  void note_sizes(double time, const Vectors& u) {
    if (!later_sizes_.empty() && time <= (1 + recent) * later_time_) return;
    std::vector<double> now;
    for (const ErrorMeter& meter : meters_) now.push_back(meter.last_size());
    if (later_sizes_.empty()) now = later_sizes_ = sizes(u);
    earlier_sizes_ = std::exchange(later_sizes_, now);
    later_time_ = time;
  }

  /// The time in which a point follows its neighbours, or less if the solution is faster still.
  double first_proposal(double time, const Vectors& u, double tolerance) {
    Vectors& slope = stepper().base();
    system_.rate(time, u, slope);
    const std::vector<double> size = sizes(u);
    const std::vector<double> speed = sizes(slope);
    double fastest = 0;
    for (std::size_t field = 0; field < u.size(); ++field) {
      const Stencil& a = system_.stencil(field, time, u);
      const Coefficient& m = system_.capacity(field, time, u);
      for_each_point(a.unknowns, [&](const Index3& point) {
        if (m[point] > 0) fastest = std::max(fastest, a.diagonal(point) / m[point]);
      });
      if (size[field] == 0) continue;
      fastest = std::max(fastest, speed[field] / size[field] / std::cbrt(tolerance));
    }
    fastest = system_.block().communicator().max(fastest);
    return fastest > 0 ? 1 / fastest : tolerance;
  }

  double controlled_step(Vectors& u, const Step& step) {
    if (error_.empty()) error_ = allocate_vectors(system_);
    const auto estimating = [this](double time, double dt, Vectors& values) {
      stepper().tr_bdf2_step(time, dt, values, &error_);
    };
    if (system_.is_linear()) stepper().keep(u);
    const Interval ahead{step.dt, std::isfinite(span_) ? span_ : 1e3 * step.dt};
    for (ErrorMeter& meter : meters_) meter.look_ahead(step.time, ahead, u);
    double dt = step.dt;
    note_sizes(step.time, u);
    for (int attempt = 1;; ++attempt, next_step_ = dt) {
      const bool is_last = attempt == most_attempts;
      if (std::max(dt, next_step_) < least_step * step.time) {
        if (has_grown(u) || !meters_[worst_field_].yield_to_data(step.time, ahead, u)) {
          give_up(u, worst_field_, dt);
        }
        dt = step.dt;
      }
      if (const auto failure = stepper().attempt(estimating, step.time, dt, u)) {
        if (is_last || dt < least_retry * step.time) {
          throw failure_at_any_step(*failure, dt, has_grown(u));
        }
        dt /= 4;
        continue;
      }
      const Trial trial{step.time + dt, stepper().kept(), u, error_};
      double excess = 0;
      for (std::size_t field = 0; field < meters_.size(); ++field) {
        const double own = meters_[field].excess(trial, step.tolerance);
        if (own > excess) worst_field_ = field;
        excess = std::max(excess, own);
      }
      if (excess <= 1) {
        accept(dt, step_factor(excess));
        return dt;
      }
      copy_vectors(stepper().kept(), u);
      if (is_last) give_up(u, worst_field_, dt);
      dt *= step_factor(excess);
    }
  }

  /// A step that was cut short to land on an output time does not hold back the next.
  void accept(double dt, double factor) {
    for (ErrorMeter& meter : meters_) meter.accept();
    if (factor < shrink_below || factor * dt > grow_above * next_step_) next_step_ = factor * dt;
  }

  /// Whether a field has grown much of late.
  bool has_grown(const Vectors& u) const {
    const std::vector<double> size = sizes(u);
    for (std::size_t field = 0; field < earlier_sizes_.size(); ++field) {
      if (size[field] > 1.5 * earlier_sizes_[field]) return true;
    }
    return false;
  }

  /// Throws, and names the point at which `field` had its largest error.
  void give_up(const Vectors& u, std::size_t field, double dt) const {
    const Block& block = system_.block();
    const std::string& name = system_.discretization(field).terms().field;
    const std::string cause =
        has_grown(u)
            ? fmt::format(
                  ", and the solution has reached {:.3g}: it is probably blowing up.\n  Check the "
                  "source or end the run earlier; if the solution is sound, raise time.tolerance.",
                  std::ranges::max(sizes(u)))
            : ": it changes there faster than any step can follow.\n  Look for a pole or a jump "
              "of a formula at that value and time, or raise time.tolerance.";
    const double largest = sizes(error_)[field];
    block.communicator().agree([&] {
      for_each_point(block.box(), [&](const Index3& point) {
        if (std::abs(error_[field][point]) < largest) return;
        throw numerical_failure(fmt::format(
            "the error stays above time.tolerance with steps as short as {:.3g} at {}, where "
            "{} = {:g}{}",
            dt, block.grid().describe_point(block.global(point)), name, u[field][point], cause));
      });
    });
  }

  SemiDiscrete& system_;
  std::deque<ErrorMeter> meters_;
  double next_step_ = 0;  ///< 0 until the first is proposed
  double span_ = infinity;
  Vectors error_;
  std::size_t worst_field_ = 0;  ///< in the last trial
  std::vector<double> earlier_sizes_;
  std::vector<double> later_sizes_;
  double later_time_ = 0;
};

}  // namespace

SchemePlan read_tr_bdf2(const SchemeRequest& request) {
  SchemePlan plan{.step_choice = StepChoice::adaptive, .arrays = 4};
  plan.build = [choice = read_stage(request, plan)](SemiDiscrete& system) {
    return std::make_unique<TrBdf2>(system, choice);
  };
  return plan;
}

}  // namespace courant
