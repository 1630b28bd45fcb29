// MacCormack's scheme: Heun's method, with convection differenced one way in the predictor and the
// other way in the corrector.
#include "input/sampler.hpp"
#include "models/diffusion/metric.hpp"
#include "models/parabolic/explicit/limit.hpp"
#include "models/parabolic/explicit/schemes.hpp"

namespace courant {
namespace {

/// What turns central differences of convection into one-sided ones: a forward difference exceeds
/// the central one by half a second difference.
class Skew {
 public:
  explicit Skew(SemiDiscrete& system) : system_(system), metric_(system.block()) {
    system.block().communicator().agree([&] {
      whole_ = system.make_vectors();
      values_ = Field(whole_[0].layout());
    });
  }

  /// Adds it to the residuals `r`. Bit n of `directions` is set for backward along axis n.
  void add(double time, const Vectors& u, Index directions, Vectors& r) {
    for (std::size_t field = 0; field < u.size(); ++field) {
      whole_[field].copy_from(u[field]);
      system_.discretization(field).fill_fixed(time, whole_[field]);
    }
    for (std::size_t field = 0; field < u.size(); ++field) {
      const Terms& terms = system_.discretization(field).terms();
      for (int axis = 0; axis < system_.block().dimensions(); ++axis) {
        const double factor = ((directions >> axis) & 1) == 1 ? 0.5 : -0.5;
        if (sample(terms, terms.flux[axis], time)) add_flux(field, axis, factor, r[field]);
        if (sample(terms, terms.velocity[axis], time)) add_velocity(field, axis, factor, r[field]);
      }
    }
  }

 private:
  /// Sets `values_`, unless the formula is zero.
  bool sample(const Terms& terms, const Formula& formula, double time) {
    if (formula.expr.is_zero()) return false;
    const Block& block = system_.block();
    std::vector<Program::Input> inputs;
    for (const std::string& name : terms.fields) inputs.push_back({name, true});
    Sampler sampler({formula}, Lattice(block, block.box()), inputs);
    sampler.set_time(time);
    for_each_row(block.box(), [&](Index j, Index k) {
      for (std::size_t n = 0; n < whole_.size(); ++n) sampler.set_row(n, whole_[n].row(j, k));
      sampler.evaluate(j, k);
      std::copy_n(sampler.values(0), block.count()[0], values_.row(j, k));
    });
    return true;
  }

  /// The differences of `f` to both neighbours, per unit length. A side adds none.
  double second_difference(const Field& f, const Index3& point, int axis) const {
    const Both<double> weights = metric_.weights(axis, point[axis]);
    double sum = 0;
    for (const int end : {0, 1}) {
      if (metric_.is_last({axis, end == 1}, point[axis])) continue;
      sum += weights[end] * (f[next_to(point, axis, end)] - f[point]);
    }
    return sum / metric_.scale(axis, point[0]);
  }

  void add_flux(std::size_t field, int axis, double factor, Field& r) {
    const FilledGhosts ghosts(system_.block(), values_);
    for_each_point(system_.discretization(field).unknowns(), [&](const Index3& point) {
      r[point] += factor * second_difference(values_, point, axis);
    });
  }

  void add_velocity(std::size_t field, int axis, double factor, Field& r) {
    const FilledGhosts ghosts(system_.block(), whole_[field]);
    for_each_point(system_.discretization(field).unknowns(), [&](const Index3& point) {
      r[point] += factor * values_[point] * second_difference(whole_[field], point, axis);
    });
  }

  SemiDiscrete& system_;
  Metric metric_;
  Vectors whole_;  ///< with their Dirichlet data
  Field values_;
};

class MacCormack final : public TimeScheme {
 public:
  explicit MacCormack(SemiDiscrete& system)
      : system_(system), limit_(system, StepLimit::Kind::maccormack) {
    system.block().communicator().agree([&] {
      stage_ = system.make_vectors();
      change_ = system.make_vectors();
    });
    if (has_convection(system)) skew_.emplace(system);
  }

  /// The directions take turns from step to step, as no one choice is stable for every flow.
  double advance(Vectors& u, const Step& step) override {
    const double end = step.time + step.dt;
    find_change(step.time, step.dt, u, step.number);
    for (std::size_t field = 0; field < u.size(); ++field) {
      stage_[field].copy_from(u[field]);
      add_scaled(stage_[field], 1, change_[field]);
      add_scaled(u[field], 0.5, change_[field]);
    }
    system_.constrain(end, stage_);
    find_change(end, step.dt, stage_, ~step.number);
    for (std::size_t field = 0; field < u.size(); ++field)
      add_scaled(u[field], 0.5, change_[field]);
    system_.constrain(end, u);
    return step.dt;
  }

  double step_limit(double time, const Vectors& u) override { return limit_(time, u); }

 private:
  /// That of a step of forward Euler from `u`.
  void find_change(double time, double dt, const Vectors& u, Index directions) {
    system_.residual(time, u, change_);
    if (skew_) skew_->add(time, u, directions, change_);
    for (std::size_t field = 0; field < u.size(); ++field) {
      const Coefficient& capacity = system_.capacity(field, time, u);
      for_each_point(system_.discretization(field).unknowns(), [&](const Index3& point) {
        change_[field][point] *= capacity[point] > 0 ? dt / capacity[point] : 0;
      });
    }
  }

  SemiDiscrete& system_;
  StepLimit limit_;
  Vectors stage_;
  Vectors change_;
  std::optional<Skew> skew_;
};

/// Whether one-sided differences can be taken of the convection in `terms`.
bool can_skew(const Terms& terms) {
  const auto is_plain = [&](const Formula& formula) {
    const auto uses_derivative = [&](const std::string& name) {
      return std::ranges::any_of(terms.fields, [&](const std::string& field) {
        return name.starts_with(field + '_') && std::ranges::count(terms.fields, name) == 0;
      });
    };
    if (terms.region) return formula.expr.is_zero();
    return std::ranges::none_of(formula.expr.variables(), uses_derivative);
  };
  return std::ranges::all_of(terms.velocity, is_plain) && std::ranges::all_of(terms.flux, is_plain);
}

}  // namespace

SchemePlan read_maccormack(const SchemeRequest& request) {
  if (!std::ranges::all_of(request.terms, can_skew)) {
    throw request.unsuited(
        "has no one-sided differences for convection in a region, or at a velocity that uses a "
        "derivative",
        "\"explicit\"");
  }
  return {.arrays = 4,
          .build = [](SemiDiscrete& system) { return std::make_unique<MacCormack>(system); }};
}

}  // namespace courant
