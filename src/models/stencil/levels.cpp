#include "models/stencil/levels.hpp"

#include <cmath>
#include <numbers>

#include "base/numbers.hpp"
#include "models/diffusion/probe.hpp"

namespace courant {
namespace {

std::complex<double> symbol_of(const std::vector<double>& level, double phase) {
  std::complex<double> sum = 0;
  auto offset = static_cast<double>(-reach_of(level));
  for (const double weight : level) sum += weight * std::polar(1.0, phase * offset++);
  return sum;
}

double size_of(const Levels<double>& levels) {
  double size = 0;
  for (const auto* level : {&levels.newer, &levels.old, &levels.older}) {
    for (const double weight : *level) size += std::abs(weight);
  }
  return size;
}

/// Whether both roots of a g² = b g + c lie in the unit disc, by Miller's (1971) form of the
/// Schur–Cohn test. Unlike the roots themselves, it loses no digits where they meet.
bool has_bounded_roots(std::complex<double> a, std::complex<double> b, std::complex<double> c) {
  constexpr double rounding = 4 * machine_epsilon;
  const double slack = rounding * (std::abs(a) + std::abs(b) + std::abs(c));
  return std::abs(std::conj(a) * b + c * std::conj(b)) <= std::norm(a) - std::norm(c) + slack &&
         std::abs(b) <= 2 * std::abs(a) + rounding && std::abs(c) <= std::abs(a) + rounding;
}

}  // namespace

Levels<double> levels_at(const Levels<Formula>& formulas, double dt) {
  const auto evaluate = [dt](const std::vector<Formula>& level) {
    std::vector<double> values;
    values.reserve(level.size());
    for (const Formula& formula : level) {
      values.push_back(formula.expr.substitute({{"dt", dt}}).constant().value_or(NAN));
    }
    return values;
  };
  return {evaluate(formulas.newer), evaluate(formulas.old), evaluate(formulas.older)};
}

bool is_stable(const Levels<double>& levels) {
  constexpr int phases = 360;
  const double size = size_of(levels);
  for (int n = phases; n >= 0; --n) {
    const double phase = std::numbers::pi * n / phases;
    if (!has_bounded_roots(symbol_of(levels.newer, phase) / size,
                           symbol_of(levels.old, phase) / size,
                           symbol_of(levels.older, phase) / size)) {
      return false;
    }
  }
  return true;
}

double relative_defect(const Levels<double>& levels, double phase, std::complex<double> factor) {
  const std::complex<double> newer = symbol_of(levels.newer, phase);
  const std::complex<double> older = symbol_of(levels.older, phase);
  const std::complex<double> defect =
      newer * factor - symbol_of(levels.old, phase) - older / factor;
  return std::abs(defect) / std::abs(newer * (factor - 1.0) + older * (1.0 - 1.0 / factor));
}

StableSteps find_stable_steps(const Levels<Formula>& formulas, double scale,
                              std::optional<double> wanted) {
  const double shortest = scale / 256;
  const double longest = scale * 1e6;
  const double ratio = std::exp2(0.25);
  const auto holds = [&](double dt) { return is_stable(levels_at(formulas, dt)); };

  double inside = wanted && holds(*wanted) ? *wanted : shortest;
  while (!holds(inside)) {
    inside *= ratio;
    if (inside > longest) return {};
  }
  const auto find_end = [&](double factor, double open_end) {
    for (double dt = inside; factor > 1 ? dt < longest : dt > shortest; dt *= factor) {
      if (!holds(dt * factor)) return bisect(dt, dt * factor, holds).first;
    }
    return open_end;
  };
  return {find_end(1 / ratio, 0), find_end(ratio, HUGE_VAL)};
}

}  // namespace courant
