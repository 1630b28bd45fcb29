#include "study/analysis/step_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace courant {
namespace {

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

/// The base plus `share` of the `scales`, in a pattern with no period.
StepMap::State roughened(const StepMap& step, const StepMap::State& scales, double share) {
  StepMap::State state = step.base();
  for (std::size_t i = 0; i < state.size(); ++i) {
    state[i] += share * scales[i] * std::sin(static_cast<double>(i * i + 1));
  }
  return state;
}

/// A scheme that swaps two arrays shows the Dirichlet nodes of the call before, so this makes that
/// call the same.
StepMap::State advance_afresh(StepMap& step, const StepMap::State& state, int steps = 1,
                              bool starts_odd = false) {
  step.advance(state, steps, starts_odd);
  return step.advance(state, steps, starts_odd);
}

/// Finds out whether the scheme alternates, and whether it is linear.
StepMatrix classify_step(StepMap& step, const StepMap::State& scales) {
  constexpr double share = 1e-3;
  const StepMap::State rough = roughened(step, scales, share);
  const StepMap::State even = advance_afresh(step, rough);
  const StepMap::State odd = advance_afresh(step, rough, 1, true);
  const StepMap::State opposite = advance_afresh(step, roughened(step, scales, -share));
  const StepMap::State middle = advance_afresh(step, step.base());
  double change = 0;
  double alternation = 0;
  double curvature = 0;
  for (std::size_t i = 0; i < rough.size(); ++i) {
    change = std::max(change, std::abs(even[i] - opposite[i]));
    alternation = std::max(alternation, std::abs(even[i] - odd[i]));
    curvature = std::max(curvature, std::abs(even[i] + opposite[i] - 2 * middle[i]));
  }
  return {{}, alternation > 1e-6 * change ? 2 : 1, curvature <= 1e-6 * change};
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

StepMatrix differentiate_step(StepMap& step) {
  const StepMap::State scales = disturbance_scales(step);
  StepMatrix matrix = classify_step(step, scales);
  // Large disturbances stand out from the errors of an iterative solver.
  const double share = matrix.is_linear ? 0.5 : 1e-5;
  const std::size_t size = scales.size();
  matrix.entries.resize(size * size);
  for (std::size_t column = 0; column < size; ++column) {
    StepMap::State more = step.base();
    StepMap::State less = step.base();
    more[column] += share * scales[column];
    less[column] -= share * scales[column];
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
