#include "grid/interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"
#include "grid/box.hpp"

namespace courant {
namespace {

/// As a fraction of an interval or of an axis: places nearer than this are the same.
constexpr double same_place = 1e-10;

Index turns_of(const ValueLine& line, Index i) {
  return (i >= 0 ? i : i - line.count + 1) / line.count;
}

Index wrapped_index(const ValueLine& line, Index i) { return i - turns_of(line, i) * line.count; }

double unrolled_position(const ValueLine& line, Index i) {
  return line.position(wrapped_index(line, i)) +
         static_cast<double>(turns_of(line, i)) * (line.max - line.min);
}

/// The last value at or below `x`, or -1.
Index value_below(const ValueLine& line, double x) {
  Index lower = -1;
  for (Index upper = line.count; upper - lower > 1;) {
    const Index middle = (lower + upper) / 2;
    (line.position(middle) <= x ? lower : upper) = middle;
  }
  return lower;
}

Index3 cell_around(const std::array<ValueLine, 3>& lines, const Position& place) {
  return {value_below(lines[0], place[0]), value_below(lines[1], place[1]),
          value_below(lines[2], place[2])};
}

/// The straight line through the values `lower` and `lower + 1`, or the nearest pair that exists.
std::vector<std::pair<Index, double>> pair_weights(const ValueLine& line, Index lower, double x) {
  if (line.count == 1) return {{0, 1}};
  if (!line.is_periodic) lower = std::clamp<Index>(lower, 0, line.count - 2);
  const double start = unrolled_position(line, lower);
  const double fraction = (x - start) / (unrolled_position(line, lower + 1) - start);
  const Index first = wrapped_index(line, lower);
  const Index second = wrapped_index(line, lower + 1);
  if (std::abs(fraction) <= same_place) return {{first, 1}};
  if (std::abs(fraction - 1) <= same_place) return {{second, 1}};
  return {{first, 1 - fraction}, {second, fraction}};
}

WeightedPoints cell_weights(const std::array<ValueLine, 3>& lines, const Index3& cell,
                            const Position& place) {
  WeightedPoints weights{{{0, 0, 0}, 1}};
  for (int axis = 0; axis < 3; ++axis) {
    WeightedPoints product;
    for (const auto& [index, weight] : pair_weights(lines[axis], cell[axis], place[axis])) {
      for (WeightedPoint term : weights) {
        term.point[axis] = index;
        term.weight *= weight;
        product.push_back(term);
      }
    }
    weights = std::move(product);
  }
  return weights;
}

/// How much the weights can magnify an error: 1 unless they extrapolate.
double magnification(const WeightedPoints& weights) {
  double sum = 0;
  for (const WeightedPoint& term : weights) sum += std::abs(term.weight);
  return sum;
}

}  // namespace

std::array<ValueLine, 3> value_lines(const Grid& grid) {
  const auto along = [](const Axis& axis) {
    return ValueLine{axis.points(), [&axis](Index i) { return axis.position(i); }, axis.min(),
                     axis.max(), axis.is_periodic()};
  };
  return {along(grid.axes[0]), along(grid.axes[1]), along(grid.axes[2])};
}

std::optional<double> confined(double x, double min, double max) {
  const double nearest = std::clamp(x, min, max);
  if (std::abs(x - nearest) <= same_place * (max - min)) return nearest;
  return std::nullopt;
}

WeightedPoints linear_weights(const std::array<ValueLine, 3>& lines, const Position& place) {
  return cell_weights(lines, cell_around(lines, place), place);
}

WeightedPoints linear_weights(const std::array<ValueLine, 3>& lines, const Position& place,
                              const std::function<bool(const Index3&)>& has_value) {
  const auto is_known = [&](const WeightedPoint& term) { return has_value(term.point); };
  const Index3 own = cell_around(lines, place);
  WeightedPoints weights = cell_weights(lines, own, place);
  if (std::ranges::all_of(weights, is_known)) return weights;

  Box nearby;
  for (int axis = 0; axis < 3; ++axis) {
    if (lines[axis].count > 1) nearby = nearby.with(axis, own[axis] - 2, own[axis] + 3);
  }
  WeightedPoints best;
  for_each_point(nearby, [&](const Index3& cell) {
    WeightedPoints other = cell_weights(lines, cell, place);
    if (!best.empty() && magnification(other) >= magnification(best)) return;
    if (std::ranges::all_of(other, is_known)) best = std::move(other);
  });
  if (!best.empty()) return best;
  std::erase_if(weights, std::not_fn(is_known));
  if (weights.empty()) return {};
  return {{std::ranges::max(weights, {}, &WeightedPoint::weight).point, 1}};
}

double weighted_sum(const WeightedPoints& weights, const double* values) {
  if (weights.empty()) return not_a_number;
  // About the first value, so that a constant field comes out exactly.
  double change = 0;
  for (std::size_t n = 1; n < weights.size(); ++n) {
    change += weights[n].weight * (values[n] - values[0]);
  }
  return values[0] + change;
}

}  // namespace courant
