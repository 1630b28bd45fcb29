#include "study/analysis/waves/stability.hpp"

#include <algorithm>
#include <cmath>

#include "study/analysis/waves/spectrum.hpp"

namespace courant {
namespace {

/// The growth in a step that errors of measurement can account for.
double doubt_of(const LongWaves& waves, const StepResponse& response) {
  return root_tolerance(response) +
         waves.bias() * std::min(response.dt / waves.natural_step(), 1.0);
}

/// A limiter with a corner, such as minmod, switches between two schemes on smooth data. The mean
/// of their responses lets a wave seem to grow, by a few per cent at most, if it has three points
/// or more along some axis.
double switching_growth(const LongWaves& waves, double dt, const Position& angles) {
  const bool is_long =
      std::ranges::any_of(angles, [](double angle) { return angle != 0 && std::abs(angle) < 2.1; });
  return waves.frozen().is_limited() && is_long ? 0.06 * std::min(dt / waves.natural_step(), 1.0)
                                                : 0;
}

/// The fastest growth, under short steps on a finer grid, of the `count` longest waves.
double refined_growth_rate(const LongWaves& waves, double refinement, Index count) {
  // Refining shortens the step too, and under a very short one the roots of a system merge.
  const double dt =
      waves.refined_step(waves.natural_step() / (refinement > 1 ? 4 : 64), refinement);
  const StepResponse response = waves.respond_along(
      waves.busiest_axis(), dt, refinement, std::lround(refinement) * LongWaves::usual_points);
  double largest = 0;
  for (Index wave = 0; wave < count; ++wave) {
    Position angles{};
    angles[waves.busiest_axis()] = static_cast<double>(wave) * LongWaves::longest_wave / refinement;
    largest = std::max(largest, largest_root(response, response.amplification(angles)).modulus);
  }
  return largest > 1 + doubt_of(waves, response) ? std::log(largest) / dt : 0;
}

/// The fastest growth of any wave as the step falls to 0. `respond(dt)` gives the response.
double short_step_growth_rate(double dt, const std::function<StepResponse(double)>& respond) {
  const auto rate = [&](double step) {
    const StepResponse response = respond(step);
    double largest = 0;
    for_each_wave(response, [&](const Position&, const ComplexValues& matrix) {
      largest = std::max(largest, spectral_radius(matrix));
    });
    return std::log(largest) / (step * response.steps);
  };
  return std::max(0.0, limit_at_zero([&](double part) { return rate(part * dt); }));
}

/// A coupled system may grow at any wavenumber, as in Turing's patterns. What outlasts shortening
/// the step is its own, unless it is a fault of the differences, which grows as the cells shrink.
double coupled_growth_rate(const LongWaves& waves) {
  const double dt = waves.natural_step() / 8;
  const auto along_axis = [&](double refinement) {
    return short_step_growth_rate(waves.refined_step(dt, refinement), [&](double step) {
      return waves.respond_along(waves.busiest_axis(), step, refinement);
    });
  };
  const double fine = along_axis(16);
  if (fine * dt > 0.01 && along_axis(64) > 3 * fine) return refined_growth_rate(waves, 1, 1);
  return std::max(along_axis(1),
                  short_step_growth_rate(dt, [&](double step) { return waves.respond(step); }));
}

/// Growth is the equation's own if it is that of a constant or, as in Turing's patterns, if the
/// same waves keep it on finer grids.
double own_growth_rate(const LongWaves& waves) {
  if (waves.is_coupled() && !waves.frozen().is_limited()) return coupled_growth_rate(waves);
  const double uniform = refined_growth_rate(waves, 1, 1);
  if (waves.is_scalar()) return uniform;
  const double coarse = refined_growth_rate(waves, 2, 32);
  if (coarse <= uniform) return uniform;
  const double fine = refined_growth_rate(waves, 4, 32);
  return std::abs(fine - coarse) < 0.2 * fine ? fine : uniform;
}

}  // namespace

StabilityJudge::StabilityJudge(const LongWaves& waves)
    : waves_(waves), own_rate_(own_growth_rate(waves)) {}

Stability StabilityJudge::judge(const StepResponse& response) const {
  // Backward Euler overstates the equation's own growth the most, so its factor is allowed.
  const double own = own_rate_ * response.dt;
  const double margin = waves_.is_scalar() ? 1.02 : 1.2;
  const double allowed = 1 / (1 - std::min(margin * own, 0.9)) + doubt_of(waves_, response);
  Stability verdict;
  bool grows = false;
  std::optional<Position> defective_wave;
  // Under very long steps, distinct roots crowd too closely about −1 to be told from double ones.
  // Under very short ones, those of a coupled system crowd about 1.
  const double length = response.dt / waves_.natural_step();
  const bool tells_roots_apart = length < 32 && (length > 0.125 || !waves_.is_coupled());
  for_each_wave(response, [&](const Position& angles, const ComplexValues& matrix) {
    const LargestRoot root = largest_root(response, matrix);
    grows = grows || root.modulus > allowed + switching_growth(waves_, response.dt, angles);
    if (root.modulus > verdict.max_amplification * (1 + 1e-13)) {
      verdict.max_amplification = root.modulus;
      verdict.worst_wave = angles;
    }
    // The wave equation and other systems have uniform solutions that grow like t.
    const double kh = std::hypot(angles[0], angles[1], angles[2]);
    const bool is_own = !waves_.is_scalar() && kh <= (waves_.is_coupled() ? 0.02 : 0);
    if (root.is_defective && tells_roots_apart && !is_own) defective_wave = angles;
  });
  verdict.own_growth = std::exp(own);
  verdict.is_defective = !grows && defective_wave;
  verdict.is_stable = !grows && !defective_wave;
  if (verdict.is_defective) verdict.worst_wave = *defective_wave;
  return verdict;
}

StepLimits StabilityJudge::find_limits(double dt) const {
  StepLimits limits;
  std::optional<double> stable;
  std::optional<double> unstable;
  for (const double step : trial_steps(dt)) {
    const std::optional<bool> verdict = is_stable(step);
    if (!verdict) continue;
    if (*verdict) {
      if (unstable && !stable) limits.dt_minimum = find_edge(step, *unstable);
      stable = step;
    } else if (stable) {
      limits.dt_limit = find_edge(*stable, step);
      return limits;
    } else {
      unstable = step;
    }
  }
  if (!stable) limits.dt_limit = 0;
  return limits;
}

std::optional<bool> StabilityJudge::is_stable(double dt) const {
  try {
    return judge(waves_.respond(dt)).is_stable;
  } catch (const Error&) {
    return std::isinf(waves_.frozen().point().step_limit) ? std::nullopt : std::optional(false);
  }
}

/// From 1/512 to 4096 times the step at which a limit is likeliest.
std::vector<double> StabilityJudge::trial_steps(double dt) const {
  const FrozenCase& frozen = waves_.frozen();
  const double declared = frozen.point().step_limit;
  const double likeliest =
      declared > 0 && std::isfinite(declared) ? declared : waves_.natural_step();
  const int stride = frozen.setup().problem.grid.dimensions == 1 ? 1 : 3;
  std::vector<double> steps;
  for (int power = -9; power <= 12; power += stride) steps.push_back(std::ldexp(likeliest, power));
  if (dt > steps.front()) steps.insert(std::ranges::upper_bound(steps, dt), dt);
  return steps;
}

/// By bisection, unless the edge is right beside the stable step.
double StabilityJudge::find_edge(double stable, double unstable) const {
  const double precision = std::max(1e-6, 2 * waves_.bias());
  double trial = stable * (1 + std::copysign(0.9 * precision, unstable - stable));
  while (std::abs(unstable - stable) > precision * stable) {
    (is_stable(trial).value_or(false) ? stable : unstable) = trial;
    trial = std::sqrt(stable * unstable);
  }
  return stable;
}

}  // namespace courant
