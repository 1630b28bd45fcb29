#include "study/analysis/waves/long_waves.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "models/catalogue/traits.hpp"
#include "study/analysis/waves/spectrum.hpp"

namespace courant {
namespace {

constexpr Index short_line = 40;
constexpr std::size_t fitted_waves = 6;
using FitValues = std::array<double, fitted_waves>;

/// Among long waves, speed outweighs damping; a scheme's spurious roots are damped, or near −1.
/// Of two equally fast waves, the one that runs forwards wins.
Complex leading_root(const ComplexValues& roots) {
  return std::ranges::max(roots, {}, [](Complex root) {
    const double turn = std::arg(root);
    return std::log(std::abs(root)) + (root.real() > 0 ? std::abs(turn) / 2 - turn / 1000 : -100);
  });
}

/// The coefficients of the polynomial in j² that takes `values` at j = 1, 2, ...
FitValues polynomial_through(FitValues values) {
  const auto node = [](std::size_t i) { return static_cast<double>((i + 1) * (i + 1)); };
  for (std::size_t level = 1; level < fitted_waves; ++level) {
    for (std::size_t i = fitted_waves - 1; i >= level; --i) {
      values[i] = (values[i] - values[i - 1]) / (node(i) - node(i - level));
    }
  }
  for (std::size_t level = fitted_waves - 1; level-- > 0;) {
    for (std::size_t i = level; i + 1 < fitted_waves; ++i) values[i] -= node(level) * values[i + 1];
  }
  return values;
}

struct SeriesFit {
  WaveSeries series{};
  bool has_converged = false;
};

/// log g = dt Σ a_m (ik)ᵐ, fitted on the first multiples of `angle`.
SeriesFit fit_series(const StepResponse& response, int axis, double angle) {
  std::vector<double> angles;
  for (std::size_t j = 1; j <= fitted_waves; ++j) angles.push_back(static_cast<double>(j) * angle);
  const ComplexValues logs = follow_wave(response, axis, angles);
  FitValues even{};
  FitValues odd{};
  for (std::size_t j = 0; j < fitted_waves; ++j) {
    even[j] = logs[j].real();
    odd[j] = logs[j].imag() / static_cast<double>(j + 1);
  }
  even = polynomial_through(even);
  odd = polynomial_through(odd);
  SeriesFit fit{{even[0], odd[0], -even[1], -odd[1], even[2]}};
  for (std::size_t m = 0; m < fit.series.size(); ++m) {
    fit.series[m] *= std::pow(response.spacing[axis] / angle, m) / response.dt;
  }
  const double last_term = std::hypot(even.back(), odd.back()) * std::pow(fitted_waves, 10);
  fit.has_converged = last_term < 1e-6 * std::abs(logs.back()) + 100 * response.noise + 1e-13;
  return fit;
}

/// The most that any unknown takes from other points in a step.
double exchange_of(const StepResponse& response) {
  std::vector<double> sums(response.components.size());
  for (const StepResponse::Weight& weight : response.weights) {
    if (weight.offset != Index3{}) sums[weight.to] += std::abs(weight.value);
  }
  return std::ranges::max(sums) / response.steps;
}

}  // namespace

ComplexValues follow_wave(const StepResponse& response, int axis,
                          const std::vector<double>& angles) {
  ComplexValues logs;
  for (std::size_t n = 0; n < angles.size(); ++n) {
    Position wave{};
    wave[axis] = angles[n];
    const ComplexValues roots = roots_of(response.amplification(wave));
    Complex expected = 0;
    Complex root = leading_root(roots);
    if (n >= 2) {
      const double stretch = (angles[n] - angles[n - 1]) / (angles[n - 1] - angles[n - 2]);
      expected = logs[n - 1] + stretch * (logs[n - 1] - logs[n - 2]);
      const Complex aim = std::exp(logs[n - 1]) * (1 + stretch) - std::exp(logs[n - 2]) * stretch;
      root = std::ranges::min(roots, {}, [&](Complex other) { return std::norm(other - aim); });
    }
    const double turn = std::remainder(std::arg(root) - expected.imag(), 2 * std::numbers::pi);
    logs.emplace_back(std::log(std::max(std::abs(root), 1e-300)), expected.imag() + turn);
  }
  for (Complex& value : logs) value /= response.steps;
  return logs;
}

LongWaves::LongWaves(const FrozenCase& frozen, Background background)
    : frozen_(frozen), background_(background) {
  const double declared = frozen.point().step_limit;
  const double guess = declared > 0 && std::isfinite(declared) ? declared : frozen.dt();
  is_coupled_ = !is_scalar() && changes_uniform_data(guess / 2);
  std::tie(natural_step_, busiest_axis_) =
      is_coupled_ ? find_coupled_step(guess) : find_natural_step(guess, 1);
}

bool LongWaves::is_scalar() const {
  const Problem& problem = frozen_.setup().problem;
  return problem.fields.size() == 1 && !is_wave_equation(problem);
}

bool LongWaves::is_diffusive() const {
  const Problem& problem = frozen_.setup().problem;
  return is_parabolic(problem) || is_incompressible_flow(problem);
}

double LongWaves::refined_step(double dt, double refinement) const {
  return dt / std::pow(refinement, is_diffusive() ? 2 : 1);
}

StepResponse LongWaves::respond(double dt) const {
  ProbeRequest request{dt, background_};
  // Steps without a limit are dear, and their factors vary slowly with the wavenumber.
  if (std::isinf(frozen_.point().step_limit)) {
    const int dimensions = frozen_.setup().problem.grid.dimensions;
    request.points.fill(std::array{usual_points, Index{16}, Index{8}}[dimensions - 1]);
  }
  StepResponse response = frozen_.respond(request);
  // A long step is ill-conditioned, and magnifies rounding errors.
  const double magnified = response.noise * std::pow(dt / natural_step_, 2);
  response.noise = std::max(response.noise, std::min(magnified, 1e-7));
  return response;
}

StepResponse LongWaves::respond_along(int axis, double dt, double refinement, Index points) const {
  Index3 extent{1, 1, 1};
  // A response that fits on a short line holds for waves of any length, and is quicker to measure.
  if (frozen_.setup().problem.grid.dimensions > 1 && std::isfinite(frozen_.point().step_limit)) {
    extent[axis] = short_line;
    StepResponse response = frozen_.respond({dt, background_, extent, refinement});
    if (response.is_local) return response;
  }
  extent[axis] = points;
  return frozen_.respond({dt, background_, extent, refinement});
}

/// The longer the step, the longer the waves must be for the series to hold.
WaveSeries LongWaves::series(int axis, double dt, double refinement) const {
  StepResponse response = respond_along(axis, dt, refinement);
  for (Index points = usual_points;; points *= 2) {
    if (!response.is_local && points > usual_points) {
      response = respond_along(axis, dt, refinement, points);
    }
    const SeriesFit fit =
        fit_series(response, axis, 2 * std::numbers::pi / static_cast<double>(points));
    if (fit.has_converged || points >= (response.is_local ? 1 << 20 : 1 << 13)) return fit.series;
  }
}

/// Short steps give the reaction and the speed. The diffusivity needs small cells too, since a
/// scheme may add its own.
WaveSeries LongWaves::own_series(int axis) const {
  const Complex first_terms = limit_at_zero([&](double part) {
    const WaveSeries terms = series(axis, part * natural_step_ / 16);
    return Complex(terms[0], terms[1]);
  });
  WaveSeries own{first_terms.real(), first_terms.imag()};
  if (!is_diffusive()) return own;
  constexpr double fine = 4096;
  const double step = find_natural_step(refined_step(natural_step_, fine), fine).first / 16;
  own[2] = limit_at_zero(
      [&](double part) { return series(axis, step * std::pow(part, 3), fine / part)[2]; });
  return own;
}

double LongWaves::rate_of(const WaveSeries& series, double spacing) const {
  const double diffusion = is_diffusive() ? 2 * std::abs(series[2]) / spacing : 0;
  return std::abs(series[0]) + (std::abs(series[1]) + diffusion) / spacing;
}

std::pair<double, int> LongWaves::find_natural_step(double guess, double refinement) const {
  constexpr int most_rounds = 8;
  int busiest = 0;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<double> rates;
    double total = 0;
    for (int axis = 0; axis < frozen_.setup().problem.grid.dimensions; ++axis) {
      const double spacing = frozen_.point().spacing[axis] / refinement;
      total += rates.emplace_back(rate_of(series(axis, guess / 16, refinement), spacing));
    }
    const double change = total * guess;
    if (!(change > 1e-8)) break;  // nothing moves
    busiest = static_cast<int>(std::ranges::max_element(rates) - rates.begin());
    guess /= change;
    if (change > 0.5 && change < 2) break;
  }
  return {guess, busiest};
}

std::pair<double, int> LongWaves::find_coupled_step(double guess) const {
  constexpr int most_rounds = 16;
  int busiest = 0;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<double> exchanges;
    double change = 0;
    for (int axis = 0; axis < frozen_.setup().problem.grid.dimensions; ++axis) {
      change += 16 * exchanges.emplace_back(exchange_of(respond_along(axis, guess / 16)));
    }
    busiest = static_cast<int>(std::ranges::max_element(exchanges) - exchanges.begin());
    const bool is_declared = guess == frozen_.point().step_limit;
    if (is_declared || !(change > 1e-8) || (change > 0.5 && change < 2)) break;
    guess /= std::sqrt(change);  // for the wave equation, the exchange grows like dt²
  }
  // Where the reactions outrun the exchange, they set the pace.
  for (int round = 0; round < most_rounds && guess != frozen_.point().step_limit; ++round) {
    const ComplexValues roots = roots_of(respond_along(0, guess).amplification({}));
    const auto is_slow = [](Complex root) { return std::abs(root - 1.0) < 0.5; };
    if (std::ranges::any_of(roots, is_slow)) break;
    guess /= 4;
  }
  return {guess, busiest};
}

bool LongWaves::changes_uniform_data(double dt) const {
  const StepResponse whole = respond_along(0, dt);
  const ComplexValues a = whole.amplification({});
  const ComplexValues b = respond_along(0, dt / 2).amplification({});
  // The plain wave equation moves a uniform u by dt u_t, but leaves the diagonal alone.
  const bool is_wave = is_wave_equation(frozen_.setup().problem);
  double change = 0;
  for (std::size_t n = 0; n < a.size(); n += is_wave ? whole.components.size() + 1 : 1) {
    change = std::max(change, std::abs(a[n] - b[n]));
  }
  return change > 10 * root_tolerance(whole) + bias() / 100;
}

}  // namespace courant
