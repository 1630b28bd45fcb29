#include "models/hyperbolic/gas/riemann_problem.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace courant {
namespace {

GasState mirrored(const GasState& state) { return {state.rho, -state.u, state.p}; }

double sound_speed(double gamma, const GasState& state) {
  return std::sqrt(gamma * state.p / state.rho);
}

/// The drop in velocity across a left wave that takes `outer` to the pressure p, and its
/// derivative.
struct Drop {
  double value;
  double slope;
};

Drop velocity_drop(double gamma, const GasState& outer, double p) {
  if (p > outer.p) {
    const double shifted = p + (gamma - 1) / (gamma + 1) * outer.p;
    const double root = std::sqrt(2 / ((gamma + 1) * outer.rho * shifted));
    return {(p - outer.p) * root, root * (1 - 0.5 * (p - outer.p) / shifted)};
  }
  if (outer.p == 0) return {0, infinity};
  const double sound = sound_speed(gamma, outer);
  const double change = std::expm1((gamma - 1) / (2 * gamma) * std::log(p / outer.p));
  return {2 * sound / (gamma - 1) * change, (1 + change) * sound / (gamma * p)};
}

/// The pressure between the waves if both are rarefactions; 0 for a vacuum.
double rarefied_pressure(double gamma, const GasState& left, const GasState& right) {
  const double exponent = (gamma - 1) / (2 * gamma);
  const double left_sound = sound_speed(gamma, left);
  const double right_sound = sound_speed(gamma, right);
  const double room = (left_sound + right_sound) - 0.5 * (gamma - 1) * (right.u - left.u);
  const double weights =
      left_sound / std::pow(left.p, exponent) + right_sound / std::pow(right.p, exponent);
  return std::pow(std::max(room, 0.0) / weights, 1 / exponent);
}

/// The sum of the drops rises and is concave in p, so Newton's method climbs to the root from
/// below.
double star_pressure(double gamma, const GasState& left, const GasState& right) {
  double p = std::min(left.p, right.p);
  const bool is_cold = p == 0;
  if (is_cold) {  // the slopes are infinite at 0, so start just above it
    const double impact = std::min(left.rho, right.rho) * (left.u - right.u) * (left.u - right.u);
    p = 1e-30 * (left.p + right.p + impact);
  }
  constexpr int most_iterations = 100;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Drop a = velocity_drop(gamma, left, p);
    const Drop b = velocity_drop(gamma, right, p);
    const double step = -((a.value + b.value) + (right.u - left.u)) / (a.slope + b.slope);
    if (iteration == 0 && step < 0) return is_cold ? 0 : rarefied_pressure(gamma, left, right);
    p += step;
    if (!(step > 1e-8 * p)) break;  // the error is the square of the step; NaN ends it too
  }
  return p;
}

}  // namespace

RiemannProblem::RiemannProblem(double gamma, const GasState& left, const GasState& right)
    : gamma_(gamma),
      left_(left),
      right_(right),
      star_pressure_(left.p),
      star_speed_{left.u, left.u} {
  if (left.p == right.p && left.u == right.u) return;
  star_pressure_ = star_pressure(gamma, left, right);
  star_speed_ = {left.u - velocity_drop(gamma, left, star_pressure_).value,
                 right.u + velocity_drop(gamma, right, star_pressure_).value};
  if (!has_vacuum()) star_speed_.fill(0.5 * (star_speed_[0] + star_speed_[1]));
}

RiemannProblem::Half RiemannProblem::half(const GasState& outer, double star_speed) const {
  const double sound = sound_speed(gamma_, outer);
  if (star_pressure_ >= outer.p) {
    const double limit = (gamma_ - 1) / (gamma_ + 1);
    const double shifted = star_pressure_ + limit * outer.p;
    const double rho =
        outer.rho * (has_vacuum() ? 0 : shifted / (outer.p + limit * star_pressure_));
    const double shock = outer.u - std::sqrt(0.5 * (gamma_ + 1) * shifted / outer.rho);
    return {outer, sound, {rho, star_speed, star_pressure_}, shock, shock};
  }
  const double ratio = star_pressure_ / outer.p;
  const GasState star{outer.rho * std::pow(ratio, 1 / gamma_), star_speed, star_pressure_};
  const double star_sound = has_vacuum() ? 0 : sound_speed(gamma_, star);
  return {outer, sound, star, outer.u - sound, star_speed - star_sound};
}

template <class Number>
std::array<Number, 3> RiemannProblem::fan(const Half& side, const Number& speed) const {
  using std::pow;
  const Number sound =
      2 / (gamma_ + 1) * (side.sound + 0.5 * (gamma_ - 1) * (side.outer.u - speed));
  const Number ratio = sound / side.sound;
  return {side.outer.rho * pow(ratio, 2 / (gamma_ - 1)), speed + sound,
          side.outer.p * pow(ratio, 2 * gamma_ / (gamma_ - 1))};
}

GasState RiemannProblem::sample(double speed) const {
  const auto in_half = [&](const Half& side, double at) -> GasState {
    if (at < side.head) return side.outer;
    if (at >= side.tail) return side.star;
    const auto [rho, u, p] = fan(side, at);
    return {rho, u, p};
  };
  if (speed <= star_speed_[0]) return in_half(half(left_, star_speed_[0]), speed);
  return mirrored(in_half(half(mirrored(right_), -star_speed_[1]), -speed));
}

std::array<Expr, 3> RiemannProblem::solution(const Expr& x, const Expr& t) const {
  // Positions are compared, not speeds, so that t = 0 divides nothing that is used.
  const auto in_half = [&](const Half& side, const Expr& at) {
    const std::array outer{side.outer.rho, side.outer.u, side.outer.p};
    const std::array star{side.star.rho, side.star.u, side.star.p};
    std::array<Expr, 3> fields = fan(side, at / t);
    for (std::size_t i = 0; i < fields.size(); ++i) {
      fields[i] = choose(less(side.head * t, at),
                         choose(less(at, side.tail * t), fields[i], star[i]), outer[i]);
    }
    return fields;
  };
  const std::array<Expr, 3> left = in_half(half(left_, star_speed_[0]), x);
  const std::array<Expr, 3> right = in_half(half(mirrored(right_), -star_speed_[1]), -x);
  const Expr is_left = less(x, star_speed_[0] * t);
  return {choose(is_left, left[0], right[0]), choose(is_left, left[1], -right[1]),
          choose(is_left, left[2], right[2])};
}

}  // namespace courant
