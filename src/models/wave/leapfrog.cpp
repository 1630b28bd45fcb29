// With the velocities v⁻ = (u − u⁻)/τ⁻ and v⁺ = (u⁺ − u)/τ of the last step and the next,
//
//     m (v⁺ − v⁻) = ½(τ⁻ + τ) (b − A u − d v),   v = (τ⁻ v⁺ + τ v⁻)/(τ⁻ + τ)
//
// The first step is the same with τ⁻ = 0 and v⁻ = u_t, which makes it a Taylor step of order two.
#include <cmath>

#include "models/diffusion/field_view.hpp"
#include "models/diffusion/meter.hpp"
#include "models/parabolic/explicit/limit.hpp"
#include "models/parabolic/explicit/right_side_rows.hpp"
#include "models/parabolic/implicit/vectors.hpp"
#include "models/wave/damping.hpp"
#include "models/wave/schemes.hpp"
#include "models/wave/uniform_rows.hpp"

namespace courant {
namespace {

/// At a Courant number of exactly 1 the shortest wave grows in proportion to time.
constexpr double highest_courant_number = 1 - 1e-9;

/// (A u) at one point.
double product_at(const Stencil& a, const Field& u, const Index3& point) {
  const double* const centre = u.data() + a.layout.offset(point);
  double sum = a.reaction[point] * *centre;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    const Index stride = a.layout.stride[axis];
    sum += a.lower[axis][point] * (*centre - centre[-stride]) +
           a.upper[axis][point] * (*centre - centre[stride]);
  }
  return sum;
}

/// u⁺ = now·u + before·u⁻ + force·(b − A u)/m
struct LeapWeights {
  /// Before the first step, the place of u⁻ holds u_t.
  LeapWeights(double last_dt, double dt)
      : now(last_dt > 0 ? 1 + dt / last_dt : 1),
        before(last_dt > 0 ? -dt / last_dt : dt),
        force(dt * (last_dt + dt) / 2) {}

  double now;
  double before;
  double force;
};

class WaveLeapfrog final : public TimeScheme {
 public:
  WaveLeapfrog(SemiDiscrete& system, const WaveTerms& wave)
      : system_(system),
        initial_velocity_(wave.initial_velocity),
        damping_(system.block(), wave.absorption),
        euler_limit_(system, StepLimit::Kind::forward_euler),
        earlier_(std::move(allocate_vectors(system)[0])),
        meter_(system.block()) {}

  void start(const Vectors& /*u*/) override {
    system_.block().communicator().agree([&] {
      sample_unknowns(system_.block(), system_.discretization(0), initial_velocity_, earlier_);
    });
  }

  double advance(Vectors& u, const Step& step) override {
    const Stencil& a = system_.stencil(0, step.time, u);
    const Field& b = system_.right_side(0, step.time, u);
    const Coefficient& capacity = system_.capacity(0, step.time, u);
    const std::vector<Damping::Point>& damped = damping_.points(step.time);
    if (!right_side_ && system_.has_constant_operator()) uniform_ = find_uniform_rows(a, capacity);
    const bool is_constant = system_.has_constant_right_side();
    if (!right_side_ || !is_constant) right_side_.emplace(b, a.unknowns, is_constant);

    const LeapWeights weights(last_dt_, step.dt);
    const FilledGhosts ghosts(system_.block(), u[0]);
    for (const Damping::Point& point : damped) {
      absorb(point, capacity[point.at], b[point.at] - product_at(a, u[0], point.at), u[0], weights);
    }
    if (uniform_) {
      leap_uniformly(a, *uniform_, u[0], weights);
    } else {
      leap(a, capacity, u[0], weights);
    }
    std::swap(u[0], earlier_);
    last_dt_ = step.dt;
    return step.dt;
  }

  /// If λ bounds the eigenvalues of A/m, forward Euler's limit is 2/λ and this one 2/√λ.
  double step_limit(double time, const Vectors& u) override {
    return highest_courant_number * std::sqrt(2 * euler_limit_(time, u));
  }

  std::optional<Measures> measured(std::size_t /*field*/) const override {
    return right_side_ ? std::optional(meter_.measures()) : std::nullopt;
  }

  std::vector<StateField> memory() override { return {{"earlier", &earlier_}}; }
  std::vector<StateNumber> numbers() override { return {{"last_dt", &last_dt_}}; }

 private:
  /// Rows come in strips, so that three planes of one fit the cache.
  static constexpr Index strip_rows = 64;

  /// Changes u⁻ at one point so that the sweep, which knows no damping, gives the damped u⁺.
  void absorb(const Damping::Point& point, double m, double residual, const Field& u,
              const LeapWeights& weights) {
    double& earlier = earlier_[point.at];
    const double last_velocity = last_dt_ > 0 ? (u[point.at] - earlier) / last_dt_ : earlier;
    const double velocity =
        (2 * m * last_velocity + last_dt_ * residual) / (2 * m + last_dt_ * point.value);
    earlier -= weights.force * point.value * velocity / (m * weights.before);
  }

  void leap(const Stencil& a, const Coefficient& capacity, const Field& u,
            const LeapWeights& weights) {
    const auto gain_of = [force = Pack(weights.force)](const Pack& m) {
      return select(m > Pack(0), force / m, Pack(0));
    };
    with_rows(a, [&](auto make_row) {
      sweep(a, u, weights, [&](Index j, Index k) {
        const Coefficient::Row m = capacity.row(j, k);
        return [=, row = make_row(u, j, k), now = Pack(weights.now), uniform = gain_of(m.uniform)](
                   Index i, const Pack& b) {
          const Pack gain = m.values == nullptr ? uniform : gain_of(m(i));
          return mul_add(gain, b - row.product(i), now * row.value(i));
        };
      });
    });
  }

  /// The same in fewer operations, with all weights in registers.
  void leap_uniformly(const Stencil& a, const UniformRows& rows, const Field& u,
                      const LeapWeights& weights) {
    const double gain = weights.force / rows.capacity;
    const double x = gain * rows.coupling[0];
    const double y = gain * rows.coupling[1];
    const double z = gain * rows.coupling[2];
    const Index along_y = a.dimensions() > 1 ? a.layout.stride[1] : 0;
    const Index along_z = a.dimensions() > 2 ? a.layout.stride[2] : 0;
    sweep(a, u, weights, [&](Index j, Index k) {
      return [=, row = u.row(j, k), now = Pack(weights.now)](Index i, const Pack& b) {
        const double* const at = row + i;
        const Pack twice = 2 * load(at);
        Pack sum = mul_add(now, load(at), gain * b);
        sum = mul_add(Pack(x), load_beside<-1>(at) + load_beside<1>(at) - twice, sum);
        sum = mul_add(Pack(y), load(at - along_y) + load(at + along_y) - twice, sum);
        return mul_add(Pack(z), load(at - along_z) + load(at + along_z) - twice, sum);
      };
    });
  }

  /// Overwrites u⁻ with u⁺, and measures that in passing. `make_terms(j, k)` gives the function
  /// that takes i and b to the terms of u⁺ that are not in u⁻.
  template <class MakeTerms>
  __attribute__((flatten)) void sweep(const Stencil& a, const Field& u, const LeapWeights& weights,
                                      MakeTerms&& make_terms) {
    meter_.reset();
    const Box& box = a.unknowns;
    if (box.is_empty()) return;
    const PackRange packs(box.begin[0], box.end[0]);
    const Pack before(weights.before);
    for (Index first = box.begin[1]; first < box.end[1]; first += strip_rows) {
      const Box strip = box.with(1, first, std::min(first + strip_rows, box.end[1]));
      for_each_row(strip, [&](Index j, Index k) {
        const auto terms = make_terms(j, k);
        const double* const b = right_side_->row(j, k);
        double* const out = earlier_.row(j, k);
        // What the next row will be the first to read goes straight to the nearest cache.
        const Index next_row =
            a.layout.offset(j + 1 < strip.end[1] ? Index3{0, 1, 0} : Index3{0, first - j, 1});
        const double* const ahead = u.row(j, k) + next_row + a.layout.stride[a.dimensions() - 1];
        Meter::Row sums = meter_.begin_row();
        packs.for_each([&](Index i, const Mask& is_unknown) {
          __builtin_prefetch(ahead + i);
          __builtin_prefetch(out + next_row + i);
          const Pack next = mul_add(before, load(out + i), terms(i, load(b + i)));
          store(out + i, select(is_unknown, next, Pack(0)));
          sums.add(i, next, is_unknown);
        });
        meter_.end_row(j, k, sums);
      });
    }
  }

  SemiDiscrete& system_;
  Formula initial_velocity_;
  Damping damping_;
  StepLimit euler_limit_;
  Field earlier_;
  double last_dt_ = 0;
  std::optional<RightSideRows> right_side_;  ///< none before the first step
  std::optional<UniformRows> uniform_;
  Meter meter_;
};

}  // namespace

std::unique_ptr<TimeScheme> make_wave_leapfrog(SemiDiscrete& system, const WaveTerms& wave) {
  return std::make_unique<WaveLeapfrog>(system, wave);
}

}  // namespace courant
