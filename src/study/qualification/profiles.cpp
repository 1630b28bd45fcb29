#include "study/qualification/profiles.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/index.hpp"

namespace courant {
namespace {

/// A jump under this share of the pressure's range is too weak to count as a shock.
constexpr double weakest_shock = 0.1;
/// The cells on each side of a shock that are examined.
constexpr Index shock_reach = 10;

std::vector<double> steps_between(std::span<const double> values) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < values.size(); ++i) {
    steps.push_back(std::abs(values[i] - values[i - 1]));
  }
  return steps;
}

double overshoot_of(std::span<const double> computed, std::span<const double> exact) {
  const auto [least, most] = std::ranges::minmax(exact);
  return std::max({0.0, std::ranges::max(computed) - most, least - std::ranges::min(computed)}) /
         (most - least);
}

}  // namespace

ShockQuality measure_shock(const LineProfile& pressure) {
  const std::vector<double> steps = steps_between(pressure.exact);
  const auto [least, most] = std::ranges::minmax(pressure.exact);
  double jump = weakest_shock * (most - least);
  Index shock = 0;
  for (Index i = 1; i + 1 < std::ssize(steps); ++i) {
    if (steps[i - 1] != 0 || steps[i + 1] != 0 || steps[i] <= jump) continue;
    jump = steps[i];
    shock = i;
  }
  if (shock == 0) return {std::nullopt, overshoot_of(pressure.computed, pressure.exact)};
  const Index first = std::max<Index>(shock + 1 - shock_reach, 0);
  const Index count = std::min(shock + 1 + shock_reach, std::ssize(pressure.exact)) - first;
  const auto near = std::span(pressure.computed).subspan(first, count);
  const double steepest = std::ranges::max(steps_between(near));
  const bool is_in_place = std::abs(near.front() - near.back()) > weakest_shock * jump;
  return {is_in_place ? std::optional(jump / steepest) : std::nullopt,
          overshoot_of(near, std::span(pressure.exact).subspan(first, count))};
}

double relative_step_in_fan(const LineProfile& density) {
  const std::vector<double> exact = steps_between(density.exact);
  const std::vector<double> computed = steps_between(density.computed);
  double largest_exact = 0;
  double largest = 0;
  for (std::size_t i = 1; i + 1 < exact.size(); ++i) {
    if (exact[i - 1] == 0 || exact[i] == 0 || exact[i + 1] == 0) continue;
    largest_exact = std::max(largest_exact, exact[i]);
    largest = std::max(largest, computed[i]);
  }
  return largest_exact > 0 ? largest / largest_exact : 0;
}

}  // namespace courant
