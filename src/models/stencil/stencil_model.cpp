#include "models/stencil/stencil_model.hpp"

#include <fmt/format.h>

#include <cmath>

#include "linear/sparse_system.hpp"
#include "models/common/point_model.hpp"
#include "models/diffusion/probe.hpp"

namespace courant {
namespace {

/// Σ level_k u_k around `u`.
double weighted_sum(const std::vector<double>& level, const double* u) {
  double sum = 0;
  u -= reach_of(level);
  for (const double weight : level) sum += weight * *u++;
  return sum;
}

/// A ghost's value as a combination of the end node's and that of a point inside.
struct Continuation {
  Index end;
  double end_weight;
  Index inner;
  double inner_weight;
};

class StencilModel final : public PointModel {
 public:
  StencilModel(const Block& block, const StencilSettings& settings)
      : PointModel(block, settings.equation.fields, settings.reach(), settings.equation.warnings),
        settings_(settings),
        count_(block.count()[0]),
        halo_(block),
        older_(values_[0].layout()),
        newer_(values_[0].layout()),
        change_(count_) {
    for (const bool is_upper : {false, true}) {
      const std::optional<Formula>& value = settings.equation.ends[is_upper];
      if (value && block.touches({0, is_upper})) {
        data_[is_upper].emplace(block.grid(), std::vector{value->expr});
      }
    }
  }

  void set_up() override {
    if (settings_.solves()) use_petsc(block_.communicator(), "");
  }

  void initialize() override {
    sample({settings_.equation.initial});
    hold_ends(values_[0], 0);
  }

  double advance(const Step& step) override {
    warn_of_short_step(step.dt);
    choose_levels(step.dt);
    Field& old = values_[0];
    newer_.copy_from(old);
    hold_ends(newer_, step.time + step.dt);
    for (Field* level : {&newer_, &old, &older_}) fill_ghosts(*level);
    for (Index i = 0; i < count_; ++i) {
      change_[i] = is_held(i) ? 0
                              : weighted_sum(levels_.old, old.data() + i) +
                                    weighted_sum(levels_.older, older_.data() + i) -
                                    weighted_sum(levels_.newer, newer_.data() + i);
    }
    solve_for_change();
    for (Index i = 0; i < count_; ++i) newer_.data()[i] += change_[i];
    std::swap(older_, old);
    std::swap(old, newer_);
    last_step_ = step.dt;
    return step.dt;
  }

  Survey survey(double time) override {
    Survey survey = PointModel::survey(time);
    survey.step_limit = settings_.stable.most;
    return survey;
  }

  std::vector<StateField> state() override {
    if (settings_.levels.older.empty()) return PointModel::state();
    return joined(PointModel::state(), {{"older", &older_}});
  }

  std::vector<StateNumber> numbers() override { return {{"last_step", &last_step_}}; }

  std::optional<SolverTally> solver() const override {
    return settings_.solves() ? std::optional(tally_) : std::nullopt;
  }

 private:
  Index end_node(bool is_upper) const { return is_upper ? count_ - 1 : 0; }
  bool is_held(Index i) const { return (i == 0 && data_[0]) || (i == count_ - 1 && data_[1]); }

  void hold_ends(Field& u, double time) {
    const Axis& axis = block_.grid().axes[0];
    if (axis.is_periodic()) return;
    block_.communicator().agree([&] {
      for (const bool is_upper : {false, true}) {
        if (!data_[is_upper]) continue;
        const Index node = is_upper ? axis.cells() : 0;
        const double value = data_[is_upper]->evaluate({{axis.edge(node)}, {node}}, time);
        if (!std::isfinite(value)) {
          throw bad_input(fmt::format("{} is not finite at x = {:g}, t = {:g}",
                                      settings_.equation.ends[is_upper]->origin, axis.edge(node),
                                      time));
        }
        u.data()[end_node(is_upper)] = value;
      }
    });
  }

  /// Beyond an end with data the solution is reflected through that value; beyond one without, it
  /// goes straight on. Nothing, if `i` is in the domain.
  std::optional<Continuation> continuation(Index i) const {
    const bool is_upper = i >= count_;
    if ((i >= 0 && !is_upper) || !block_.touches({0, is_upper})) return std::nullopt;
    const Index end = end_node(is_upper);
    if (data_[is_upper]) return Continuation{end, 2, 2 * end - i, -1};
    const auto distance = static_cast<double>(std::abs(i - end));
    return Continuation{end, 1 + distance, is_upper ? end - 1 : 1, -distance};
  }

  void fill_ghosts(Field& level) {
    halo_.exchange({&level, 1}, 0);
    double* u = level.data();
    for (Index k = 1; k <= settings_.reach(); ++k) {
      for (const Index i : {-k, count_ - 1 + k}) {
        if (const auto from = continuation(i)) {
          u[i] = from->end_weight * u[from->end] + from->inner_weight * u[from->inner];
        }
      }
    }
  }

  /// Two levels of second order: Lax–Wendroff, or Crank–Nicolson if there is diffusion.
  Levels<double> starting_levels(double dt) const {
    const double dx = block_.grid().axes[0].smallest_spacing();
    const double nu = settings_.velocity * dt / dx;
    const double mu = settings_.diffusivity * dt / (dx * dx);
    if (mu == 0) return {{1}, {nu * (nu + 1) / 2, 1 - nu * nu, nu * (nu - 1) / 2}, {}};
    const double below = mu / 2 + nu / 4;
    const double above = mu / 2 - nu / 4;
    return {{-below, 1 + mu, -above}, {below, 1 - mu, above}, {}};
  }

  /// Three levels must be evenly spaced, so such a scheme starts anew when the step changes.
  void choose_levels(double dt) {
    const bool starts = !settings_.levels.older.empty() && std::abs(dt - last_step_) > 1e-9 * dt;
    if (levels_step_ == dt && !starts) return;
    Levels<double> levels = starts ? starting_levels(dt) : levels_at(settings_.levels, dt);
    if (levels.newer != levels_.newer) system_.reset();
    levels_ = std::move(levels);
    levels_step_ = starts ? 0 : dt;
  }

  void assemble() {
    const Index reach = reach_of(levels_.newer);
    system_.emplace(block_, 1, settings_.reach(), static_cast<int>(levels_.newer.size()),
                    SparseSettings{});
    for (Index i = 0; i < count_; ++i) {
      const auto add = [&](Index other, double weight) {
        system_->add({i, 0, 0}, {other, 0, 0}, {&weight, 1});
      };
      add(i, is_held(i) ? 1 : 0);
      for (Index k = -reach; k <= reach && !is_held(i); ++k) {
        const double weight = levels_.newer[k + reach];
        if (const auto from = continuation(i + k)) {
          add(from->end, weight * from->end_weight);
          add(from->inner, weight * from->inner_weight);
        } else {
          add(i + k, weight);
        }
      }
    }
  }

  void solve_for_change() {
    if (levels_.newer.size() == 1) {
      for (double& change : change_) change /= levels_.newer[0];
      return;
    }
    if (!system_) assemble();
    const SolveReport report = system_->solve(change_);
    tally_ = {tally_.iterations + report.iterations, 0, report.residual, system_->description()};
    if (report.converged) return;
    throw numerical_failure(
        "the equations of scheme.new have no solution: they are singular with these sides, or the "
        "values have blown up");
  }

  void warn_of_short_step(double dt) {
    if (!settings_.is_too_short(dt) || std::exchange(has_warned_, true)) return;
    warnings_.push_back(fmt::format("dt = {:g} is below the stencil's shortest stable step, {:g}",
                                    dt, settings_.stable.least));
  }

  StencilSettings settings_;
  Index count_;
  Halo halo_;
  std::array<std::optional<Probe>, 2> data_;  ///< of the ends that this block holds
  Field older_;
  Field newer_;
  std::vector<double> change_;
  double last_step_ = 0;
  Levels<double> levels_;
  double levels_step_ = 0;
  std::optional<SparseSystem> system_;
  SolverTally tally_;
  bool has_warned_ = false;
};

}  // namespace

std::unique_ptr<TimeModel> make_stencil_model(const Block& block, const StencilSettings& settings) {
  return std::make_unique<StencilModel>(block, settings);
}

}  // namespace courant
