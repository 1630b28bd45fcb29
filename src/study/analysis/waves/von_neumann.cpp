#include "study/analysis/waves/von_neumann.hpp"

#include <algorithm>
#include <cmath>

#include "study/analysis/waves/accuracy.hpp"
#include "study/analysis/waves/spectrum.hpp"
#include "study/analysis/waves/stability.hpp"

namespace courant {
namespace {

bool has_no_negative_weight(const StepResponse& response) {
  const double tolerance = std::max(1e-12, 10 * response.noise);
  return std::ranges::all_of(response.weights,
                             [&](const auto& weight) { return weight.value >= -tolerance; });
}

WaveCurves trace_curves(const LongWaves& waves, int axis, double dt) {
  const StepResponse response = waves.respond_along(axis, dt);
  const double h = response.spacing[axis];
  WaveCurves curves;
  curves.direction = waves.frozen().setup().problem.grid.axes[axis].name();
  for (int wave = 1; wave <= LongWaves::usual_points / 2; ++wave) {
    curves.kh.push_back(wave * LongWaves::longest_wave);
  }
  const ComplexValues logs = follow_wave(response, axis, curves.kh);
  const auto frequency = [&](std::size_t n) { return -logs[n].imag() / dt; };
  for (std::size_t n = 0; n < logs.size(); ++n) {
    Position angles{};
    angles[axis] = curves.kh[n];
    const double k = curves.kh[n] / h;
    const std::size_t before = n > 0 ? n - 1 : n;
    const std::size_t after = std::min(n + 1, logs.size() - 1);
    curves.largest.push_back(largest_root(response, response.amplification(angles)).modulus);
    curves.damping.push_back(std::exp(logs[n].real()));
    curves.phase_speed.push_back(frequency(n) / k);
    curves.group_speed.push_back(h * (frequency(after) - frequency(before)) /
                                 (curves.kh[after] - curves.kh[before]));
  }
  return curves;
}

void add_exact_curves(const WaveSeries& own, double h, double dt, WaveCurves& curves) {
  for (const double kh : curves.kh) {
    const double k = kh / h;
    curves.exact_damping.push_back(std::exp(dt * (own[0] - own[2] * k * k)));
    curves.exact_phase_speed.push_back(-own[1]);
    curves.exact_group_speed.push_back(-own[1]);
  }
}

}  // namespace

SchemeAnalysis analyze_scheme(const FrozenCase& frozen, double dt, Background background) {
  const LongWaves waves(frozen, background);
  const StabilityJudge judge(waves);
  const StepResponse response = waves.respond(dt);
  SchemeAnalysis analysis;
  analysis.stability = judge.judge(response);
  analysis.limits = judge.find_limits(dt);
  if (waves.is_scalar()) analysis.is_monotone = has_no_negative_weight(response);
  std::vector<WaveSeries> own;
  for (int axis = 0; axis < response.dimensions; ++axis) {
    analysis.curves.push_back(trace_curves(waves, axis, dt));
    if (waves.is_coupled()) continue;
    own.push_back(waves.own_series(axis));
    add_exact_curves(own.back(), response.spacing[axis], dt, analysis.curves.back());
  }
  analysis.accuracy = measure_accuracy(waves, own, dt);
  return analysis;
}

}  // namespace courant
