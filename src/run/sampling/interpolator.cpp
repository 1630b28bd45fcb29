#include "run/sampling/interpolator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "formula/parse.hpp"
#include "models/catalogue/traits.hpp"

namespace courant {
namespace {

/// A mean flow makes the streamfunction climb from one period to the next.
bool repeats_each_period(const Problem& problem, const std::string& field) {
  return !is_incompressible_flow(problem) || field != "psi";
}

Box box_of_one(const Index3& point) { return {point, {point[0] + 1, point[1] + 1, point[2] + 1}}; }

}  // namespace

Interpolator::Interpolator(const Problem& problem)
    : problem_(problem), locator_(problem.grid), lines_(value_lines(problem.grid)) {
  if (!problem.region) return;
  std::vector<Program::Input> inputs;
  for (int d = 0; d < problem.grid.dimensions; ++d) {
    inputs.push_back({problem.grid.axes[d].name()});
    inputs.push_back({index_variables[d]});
  }
  region_.emplace(std::vector{problem.region->expr}, inputs, 1);
}

Interpolator::Interpolator(const Problem& problem, ValueLine line) : Interpolator(problem) {
  lines_[0] = std::move(line);
}

WeightedPoints Interpolator::weights(const Position& point, const std::string& field) const {
  const std::optional<Position> place = place_of(point);
  if (!place) return {};
  std::array<ValueLine, 3> lines = lines_;
  for (ValueLine& line : lines) line.is_periodic &= repeats_each_period(problem_, field);
  WeightedPoints plain = linear_weights(lines, *place);
  if (!region_) return plain;
  if (!touches_region(*place, plain[0].point)) return {};
  return linear_weights(lines, *place, [&](const Index3& index) {
    return touches_region(
        {lines[0].position(index[0]), lines[1].position(index[1]), lines[2].position(index[2])},
        index);
  });
}

std::string Interpolator::describe_outside(const Position& point) const {
  const Grid& grid = problem_.grid;
  const Names names = space_coordinates(grid);
  std::string where;
  Names ranges;
  for (int d = 0; d < grid.dimensions; ++d) {
    where += fmt::format("{}{} = {}", d == 0 ? "" : ", ", names[d], point[d]);
    ranges.push_back(
        fmt::format("{} from {} to {}", grid.axes[d].name(), lines_[d].min, lines_[d].max));
  }
  if (const auto place = place_of(point)) {
    return where + (touches_region(*place, linear_weights(lines_, *place)[0].point)
                        ? " is in a part of grid.region too thin to hold a point of the grid"
                        : " is outside grid.region");
  }
  if (grid.is_mapped()) return where + " is outside the mapped grid";
  return fmt::format("{} is outside the grid, which has {}", where, join_words(ranges, "and"));
}

std::optional<Position> Interpolator::place_of(const Position& point) const {
  if (!problem_.position_field) return locator_.place_of(point);
  const ValueLine& line = lines_[0];
  const double length = line.max - line.min;
  const double turns = line.is_periodic ? std::floor((point[0] - line.min) / length) : 0;
  const std::optional<double> x = confined(point[0] - turns * length, line.min, line.max);
  return x ? std::optional(Position{*x, 0, 0}) : std::nullopt;
}

bool Interpolator::is_in_region(const Position& place, const Index3& index) const {
  std::size_t input = 0;
  for (int d = 0; d < problem_.grid.dimensions; ++d) {
    region_->set(input++, place[d]);
    region_->set(input++, static_cast<double>(index[d]));
  }
  region_->run(1);
  return *region_->output(0) != 0;
}

/// The edge counts as inside, whether the condition has < or <=.
bool Interpolator::touches_region(const Position& place, const Index3& index) const {
  bool touches = is_in_region(place, index);
  for (int corner = 0; corner < 1 << problem_.grid.dimensions && !touches; ++corner) {
    Position beside = place;
    for (int d = 0; d < problem_.grid.dimensions; ++d) {
      beside[d] +=
          ((corner >> d & 1) == 1 ? 1e-9 : -1e-9) * problem_.grid.axes[d].smallest_spacing();
    }
    touches = is_in_region(beside, index);
  }
  return touches;
}

void read_weighted_points(const WeightedPoints& weights, const Box& held,
                          const std::function<void(const Box&, double*)>& read, double* out) {
  if (weights.empty()) return;
  // Away from seams and from other ranks the points fill a box in memory order: one read will do.
  const Box whole{weights.front().point, box_of_one(weights.back().point).end};
  if (!whole.is_empty() && whole.size() == std::ssize(weights) && held.contains(whole.begin) &&
      held.contains(weights.back().point)) {
    read(whole, out);
    return;
  }
  for (const WeightedPoint& term : weights) {
    if (held.contains(term.point)) read(box_of_one(term.point), out);
    ++out;
  }
}

}  // namespace courant
