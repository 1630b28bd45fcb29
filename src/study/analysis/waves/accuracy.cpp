// An order is read from the rate log(g)/dt of one wave, as it settles under refinement.
#include "study/analysis/waves/accuracy.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace courant {
namespace {

struct WaveRate {
  Complex value;
  double noise = 0;
};

/// Of the wave that has eight points on the case's own grid.
WaveRate measure_wave_rate(const LongWaves& waves, double dt, double refinement) {
  const int axis = waves.busiest_axis();
  const StepResponse response = waves.respond_along(axis, dt, refinement);
  const double angle = std::numbers::pi / 4 / refinement;
  std::vector<double> angles;
  for (int wave = 1; wave <= std::lround(angle / LongWaves::longest_wave); ++wave) {
    angles.push_back(wave * LongWaves::longest_wave);
  }
  return {follow_wave(response, axis, angles).back() / dt, response.noise / dt};
}

/// From the last two changes of `rate(refinement)` that stand clear of the noise.
std::optional<int> settling_order(const LongWaves& waves,
                                  const std::function<WaveRate(double)>& rate) {
  std::optional<int> order;
  Complex last = rate(1).value;
  double last_change = 0;
  // On the longest waves, a limiter's switching outweighs the error that is sought.
  const int finest = waves.frozen().is_limited() ? 8 : 16;
  for (int refinement = 2; refinement <= finest; refinement *= 2) {
    const WaveRate next = rate(refinement);
    const double change = std::abs(next.value - last);
    if (!(change > 3 * next.noise) || (order && change > last_change)) break;
    if (last_change > 0) order = std::max(0L, std::lround(std::log2(last_change / change)));
    last = next.value;
    last_change = change;
  }
  return order;
}

std::optional<int> order_of_cells(const LongWaves& waves) {
  return settling_order(waves, [&](double refinement) {
    const double dt = waves.refined_step(waves.natural_step() / 8, refinement);
    double noise = 0;
    const Complex limit = limit_at_zero([&](double part) {
      const WaveRate rate = measure_wave_rate(waves, part * dt, refinement);
      noise = std::max(noise, rate.noise);
      return rate.value;
    });
    return WaveRate{limit, noise + 1e-8 * std::abs(limit)};
  });
}

/// With diffusion, users refine the step and the cells apart. Without, the Courant number is kept,
/// and errors of the two may cancel, as Lax and Wendroff's do.
std::optional<int> order_of_steps(const LongWaves& waves) {
  const auto order_at = [&](double part) {
    return settling_order(waves, [&](double refinement) {
      const double dt = part * waves.natural_step() / refinement;
      return measure_wave_rate(waves, dt, waves.is_diffusive() ? 1 : refinement);
    });
  };
  if (waves.is_diffusive()) return order_at(0.4);
  if (waves.frozen().is_limited()) {
    // A limiter switches least in short steps, but those may leave a high order below the noise.
    const std::optional<int> order = order_at(0.04);
    return order ? order : order_at(0.09);
  }
  // A leading error may all but vanish at one Courant number.
  return std::min(order_at(0.37), order_at(0.09));
}

void measure_orders(const LongWaves& waves, Accuracy& accuracy) {
  const std::optional<int> of_steps = order_of_steps(waves);
  const std::optional<int> of_cells = order_of_cells(waves);
  accuracy.order = of_steps;
  if (waves.is_diffusive()) {
    if (of_cells) accuracy.order = std::min(of_steps.value_or(*of_cells), *of_cells);
  } else if (!of_steps || of_cells <= of_steps) {
    return;
  }
  accuracy.order_in_time = of_steps;
  accuracy.order_in_space = of_cells;
}

/// Whether term `m` of an equation along `axis` can be told from zero.
bool is_measurable(const LongWaves& waves, int axis, std::size_t m, double term) {
  return std::abs(term) * waves.natural_step() >
         std::max(1e-7, waves.bias() / 10) * std::pow(waves.frozen().point().spacing[axis], m);
}

}  // namespace

Accuracy measure_accuracy(const LongWaves& waves, const std::vector<WaveSeries>& own, double dt) {
  Accuracy accuracy;
  measure_orders(waves, accuracy);
  if (waves.is_coupled()) return accuracy;
  std::array<double, 3> terms{};
  const WaveSeries along_x = waves.series(0, dt);
  for (std::size_t m = 2; m < along_x.size(); ++m) {
    const double term = along_x[m] - own[0][m];
    terms[m - 2] = is_measurable(waves, 0, m, term) ? term : 0;
  }
  accuracy.modified_equation = terms;
  accuracy.slow_down = 1;
  const int axis = waves.busiest_axis();
  const std::size_t m = is_measurable(waves, axis, 1, own[axis][1] / 1000) ? 1 : 2;
  if (is_measurable(waves, axis, m, own[axis][m])) {
    const double ratio = (axis == 0 ? along_x : waves.series(axis, dt))[m] / own[axis][m];
    if (std::abs(ratio - 1) > waves.bias()) accuracy.slow_down = ratio;
  }
  return accuracy;
}

}  // namespace courant
