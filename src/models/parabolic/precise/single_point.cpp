#include "models/parabolic/precise/single_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/parabolic/explicit/limit.hpp"
#include "models/parabolic/precise/point_weights.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

Pack pack(const Field& vector, Index i) { return load(vector.storage() + i); }
void set_pack(Field& vector, Index i, const Pack& value) { store(vector.storage() + i, value); }

/// The largest ratio of two adjacent intervals.
double sharpest_change(const Grid& grid) {
  double sharpest = 1;
  for (const Axis& axis : grid.axes) {
    for (Index i = 0; !axis.is_uniform() && i < axis.cells(); ++i) {
      const double ratio = (axis.edge(i + 1) - axis.edge(i)) / (axis.edge(i) - axis.edge(i - 1));
      sharpest = std::max({sharpest, ratio, 1 / ratio});
    }
  }
  return sharpest;
}

class SinglePoint : public TimeScheme {
 public:
  SinglePoint(SemiDiscrete& system, SinglePointOptions options, std::size_t weight_count,
              std::function<Weights(double)> of_xi)
      : system_(system),
        options_(std::move(options)),
        weights_(system, weight_count, std::move(of_xi)),
        rate_(allocate_vectors(system)) {}

  /// Operators that the scheme cannot take are found here, before any step.
  void start(const Vectors& u) final { weights_.update(0, u, 1); }

  double advance(Vectors& u, const Step& step) final {
    if (!std::exchange(has_judged_, true)) {
      judge_step(step.dt, largest_decay_rate(system_, step.time, u));
    }
    take_step(u, step);
    return step.dt;
  }

  std::vector<std::string> take_warnings() override { return slowdown_.take(); }

 protected:
  virtual void take_step(Vectors& u, const Step& step) = 0;
  virtual double speed(const Weights& weights) const = 0;

  /// Prepares the warnings about a run's first step. `decay_rate` is the largest C.
  virtual void judge_step(double dt, double decay_rate) {
    slowdown_.check(options_.name, dt,
                    [&](double trial) { return speed(weights_.at(decay_rate * trial)); });
  }

  /// With the weights of `one_step_weights`.
  void take_one_step(PointWeights& weights, Vectors& u, const Step& step) {
    const double time = data_time(step, step.time);
    const double dt = step.dt;
    weights.update(time, u, dt);
    system_.rate(time, u, rate_);
    weights.for_each([&](std::size_t f, Index i, auto w) {
      set_pack(u[f], i, pack(u[f], i) + w(0) * dt * pack(rate_[f], i));
    });
    system_.constrain(step.time + dt, u);
  }

  SemiDiscrete& system_;
  SinglePointOptions options_;
  PointWeights weights_;
  Vectors rate_;

 private:
  bool has_judged_ = false;
  SlowdownWarning slowdown_;
};

class OneStep final : public SinglePoint {
 public:
  OneStep(SemiDiscrete& system, const SinglePointOptions& options)
      : SinglePoint(system, options, 1,
                    [decay = options.decay](double xi) { return one_step_weights(xi, decay); }) {}

 private:
  void take_step(Vectors& u, const Step& step) override { take_one_step(weights_, u, step); }
  double speed(const Weights& weights) const override { return weights[0]; }
};

/// Keeps a second level, one step away from the solution, and starts anew when the step changes.
class ThreeLevel : public SinglePoint {
 public:
  ThreeLevel(SemiDiscrete& system, const SinglePointOptions& options,
             std::function<Weights(double)> of_xi)
      : SinglePoint(system, options, std::tuple_size_v<Weights>, std::move(of_xi)),
        level_(allocate_vectors(system)) {}

  std::vector<StateField> memory() override { return state_fields("level", level_); }
  std::vector<StateNumber> numbers() override { return {{"level_step", &level_step_}}; }

 protected:
  /// Whether the level is of no use for `step`. It counts as made for that step afterwards.
  bool must_start(const Step& step) {
    const double last = std::exchange(level_step_, step.dt);
    return step.restarts || std::abs(last - step.dt) > 1e-9 * step.dt;
  }

  void take_first_step(Vectors& u, const Step& step) {
    if (options_.start == Start::accurate) {
      return first_step(Start::accurate, system_, step.time, step.dt, u);
    }
    PointWeights weights(system_, 1,
                         [&](double xi) { return one_step_weights(xi, options_.decay); });
    take_one_step(weights, u, step);
  }

  Vectors level_;

 private:
  double level_step_ = 0;
};

/// Its level is the provisional one, a step ahead of the solution.
class PreciseLeapfrog final : public ThreeLevel {
 public:
  PreciseLeapfrog(SemiDiscrete& system, const SinglePointOptions& options)
      : ThreeLevel(system, options, [options](double xi) {
          return leapfrog_weights(xi, options.decay, options.weight);
        }) {
    if (options.decay == Decay::pade) limit_.emplace(system, StepLimit::Kind::du_fort_frankel);
  }

  double step_limit(double time, const Vectors& u) override {
    return limit_ ? (*limit_)(time, u) : TimeScheme::step_limit(time, u);
  }

 private:
  void take_step(Vectors& u, const Step& step) override {
    const double time = step.time;
    const double dt = step.dt;
    if (must_start(step)) {
      copy_vectors(u, level_);
      take_first_step(level_, step);
    }
    system_.constrain(time + dt, level_);
    weights_.update(time + dt, level_, dt);
    system_.rate(time + dt, level_, rate_);
    weights_.for_each([&](std::size_t f, Index i, auto w) {
      const Pack provisional = pack(level_[f], i);
      const Pack change = dt * pack(rate_[f], i);
      const Pack back = pack(u[f], i) - provisional;
      set_pack(level_[f], i, provisional + (w(0) * change + w(1) * back));
      set_pack(u[f], i, provisional + (w(2) * change + w(3) * back));
    });
    system_.constrain(time + dt, u);
  }
  double speed(const Weights& weights) const override { return leapfrog_speed(weights); }

  std::optional<StepLimit> limit_;
};

/// Its level is a step behind the solution.
class HighOrder final : public ThreeLevel {
 public:
  HighOrder(SemiDiscrete& system, const SinglePointOptions& options)
      : ThreeLevel(system, options, high_order_weights),
        other_rate_(allocate_vectors(system)),
        next_(allocate_vectors(system)) {}

  std::vector<StateField> memory() override {
    return joined(ThreeLevel::memory(), state_fields("level_rate", other_rate_));
  }

  std::vector<std::string> take_warnings() override {
    std::vector<std::string> warnings = ThreeLevel::take_warnings();
    if (!warning_.empty()) warnings.push_back(std::exchange(warning_, {}));
    return warnings;
  }

 private:
  void take_step(Vectors& u, const Step& step) override {
    const double time = step.time;
    const double dt = step.dt;
    if (must_start(step)) {
      copy_vectors(u, level_);
      system_.rate(time, u, other_rate_);
      return take_first_step(u, step);
    }
    weights_.update(time, u, dt);
    system_.rate(time, u, rate_);
    // The level makes way for the prediction, and its rate for the prediction's.
    weights_.for_each([&](std::size_t f, Index i, auto w) {
      const Pack change = dt * pack(rate_[f], i);
      const Pack back = pack(level_[f], i) - pack(u[f], i);
      set_pack(next_[f], i, w(0) * change + w(1) * back + w(2) * dt * pack(other_rate_[f], i));
      set_pack(level_[f], i, pack(level_[f], i) + 2 * change);
    });
    system_.constrain(time + dt, level_);
    system_.rate(time + dt, level_, other_rate_);
    weights_.for_each([&](std::size_t f, Index i, auto w) {
      const Pack now = pack(u[f], i);
      set_pack(u[f], i, now + (pack(next_[f], i) + w(3) * dt * pack(other_rate_[f], i)));
      set_pack(level_[f], i, now);
    });
    std::swap(rate_, other_rate_);
    system_.constrain(time + dt, u);
  }
  double speed(const Weights& weights) const override { return high_order_speed(weights); }

  void judge_step(double dt, double decay_rate) override {
    ThreeLevel::judge_step(dt, decay_rate);
    const double ratio = sharpest_change(system_.block().grid());
    if (ratio < 4.001 || decay_rate * dt <= 1) return;
    warning_ = fmt::format(
        "{} can be unstable where the spacing changes more than 4-fold between cells, and here it "
        "changes {:.3g}-fold.\n  Grade the grid, or keep dt under {:.3g}.",
        in_quotes(options_.name), ratio, 1 / decay_rate);
  }

  Vectors other_rate_;  ///< between steps, that of the level
  Vectors next_;        ///< the part of the step's change that is known before the prediction
  std::string warning_;
};

}  // namespace

std::unique_ptr<TimeScheme> make_precise_one_step(SemiDiscrete& system,
                                                  const SinglePointOptions& options) {
  return std::make_unique<OneStep>(system, options);
}

std::unique_ptr<TimeScheme> make_precise_leapfrog(SemiDiscrete& system,
                                                  const SinglePointOptions& options) {
  return std::make_unique<PreciseLeapfrog>(system, options);
}

std::unique_ptr<TimeScheme> make_precise_high_order(SemiDiscrete& system,
                                                    const SinglePointOptions& options) {
  return std::make_unique<HighOrder>(system, options);
}

}  // namespace courant
