#include "study/analysis/step_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/error.hpp"

namespace courant {
namespace {

/// Of the scales. Large disturbances stand out from the errors of an iterative solver.
constexpr double disturbed_share = 0.5;

/// For each value, a size that a disturbance of it may be a small part of.
StepMap::State disturbance_scales(const StepMap& step) {
  StepMap::State scales = step.base();
  const std::size_t points = step.block().box().size();
  for (std::size_t first = 0; first < scales.size(); first += points) {
    const std::span component(&scales[first], points);
    double largest = 0;
    for (const double value : component) largest = std::max(largest, std::abs(value));
    for (double& value : component) value = largest > 0 ? std::abs(value) + 0.01 * largest : 1;
  }
  return scales;
}

/// `state` plus a disturbance with no period, whose shape depends on `pattern`.
StepMap::State roughened(StepMap::State state, const StepMap::State& scales, std::size_t pattern) {
  for (std::size_t i = 0; i < state.size(); ++i) {
    state[i] +=
        disturbed_share / 2 * scales[i] * std::sin(static_cast<double>(pattern * i * i + 1));
  }
  return state;
}

double largest_gap(const StepMap::State& a, const StepMap::State& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

/// A scheme that swaps two arrays shows the Dirichlet nodes of the call before, so this makes that
/// call the same.
StepMap::State advance_afresh(StepMap& step, const StepMap::State& state, int steps = 1,
                              bool starts_odd = false) {
  step.advance(state, steps, starts_odd);
  return step.advance(state, steps, starts_odd);
}

/// Whether the effects of two disturbances add up. They differ in shape, since a limiter does
/// answer a multiple of a disturbance with the same multiple.
bool obeys_superposition(StepMap& step, const StepMap::State& scales) {
  const StepMap::State calm = advance_afresh(step, step.base());
  try {
    const StepMap::State rough = roughened(step.base(), scales, 1);
    const StepMap::State first = advance_afresh(step, rough);
    const StepMap::State both = advance_afresh(step, roughened(rough, scales, 2));
    StepMap::State sum = advance_afresh(step, roughened(step.base(), scales, 2));
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += first[i] - calm[i];
    return largest_gap(both, sum) <= 1e-6 * largest_gap(both, calm);
  } catch (const Error&) {
    return false;  // only a nonlinear step can fail on the size of its data
  }
}

bool odd_step_differs(StepMap& step, const StepMap::State& scales) {
  const StepMap::State rough = roughened(step.base(), scales, 1);
  const StepMap::State calm = advance_afresh(step, step.base());
  const StepMap::State even = advance_afresh(step, rough);
  const StepMap::State odd = advance_afresh(step, rough, 1, true);
  return largest_gap(even, odd) > 1e-6 * largest_gap(even, calm);
}

/// Whether the step merely keeps, sets or swaps the values at `point`.
bool is_passive_point(const std::vector<double>& entries, std::size_t size, std::size_t points,
                      std::size_t point) {
  for (std::size_t row = point; row < size; row += points) {
    for (std::size_t column = 0; column < size; ++column) {
      const double entry = entries[row * size + column];
      if (entry != 0 && (entry != 1 || column % points != point)) return false;
    }
  }
  return true;
}

std::vector<double> without_passive_points(const std::vector<double>& entries, std::size_t size,
                                           std::size_t points) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < size; ++i) {
    if (!is_passive_point(entries, size, points, i % points)) kept.push_back(i);
  }
  if (kept.empty()) return entries;
  std::vector<double> smaller;
  for (const std::size_t row : kept) {
    for (const std::size_t column : kept) smaller.push_back(entries[row * size + column]);
  }
  return smaller;
}

}  // namespace

std::optional<StepMatrix> differentiate_step(StepMap& step) {
  const StepMap::State scales = disturbance_scales(step);
  if (!obeys_superposition(step, scales)) return std::nullopt;
  StepMatrix matrix;
  matrix.steps = odd_step_differs(step, scales) ? 2 : 1;
  const std::size_t size = scales.size();
  matrix.entries.resize(size * size);
  for (std::size_t column = 0; column < size; ++column) {
    StepMap::State more = step.base();
    StepMap::State less = step.base();
    more[column] += disturbed_share * scales[column];
    less[column] -= disturbed_share * scales[column];
    const double difference = more[column] - less[column];
    more = advance_afresh(step, more, matrix.steps);
    less = advance_afresh(step, less, matrix.steps);
    for (std::size_t row = 0; row < size; ++row) {
      matrix.entries[row * size + column] = (more[row] - less[row]) / difference;
    }
  }
  matrix.entries = without_passive_points(matrix.entries, size, step.block().box().size());
  return matrix;
}

}  // namespace courant
