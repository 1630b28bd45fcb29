#include "input/averaging/delta_means.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

namespace courant {
namespace {

/// The region counts as a factor, since a line or a plane may leave it.
Surroundings along_delta(const Surroundings& surroundings) {
  return {.region = surroundings.region,
          .factors = joined(surroundings.factors, {surroundings.region.value_or(0)})};
}

/// The last point at or below `x`; −1 if there is none.
Index point_below(const Axis& axis, double x) {
  Index below = -1;
  for (Index above = axis.points(); above - below > 1;) {
    const Index middle = below + (above - below) / 2;
    (axis.position(middle) <= x ? below : above) = middle;
  }
  return below;
}

}  // namespace

DeltaMeans::DeltaMeans(const PlacedDelta& delta, int term, const Grid& grid,
                       const Surroundings& surroundings)
    : delta_(delta),
      term_(term),
      surroundings_(surroundings),
      along_(delta.factor, grid, along_delta(surroundings)),
      moves_(along_.moves() || std::ranges::any_of(delta.centre, [](const auto& centre) {
               return centre && !centre->constant();
             })) {}

bool DeltaMeans::locate(const Grid& grid, double time, Position& place) const {
  for (int d = 0; d < 3; ++d) {
    if (!delta_.centre[d]) continue;
    const Axis& axis = grid.axes[d];
    const double length = axis.max() - axis.min();
    double x = delta_.centre[d]->substitute({{"t", time}}).constant().value_or(not_a_number);
    if (!std::isfinite(x)) {
      throw bad_input(
          fmt::format("the place of a delta in {} is not finite at t = {:g}", axis.name(), time));
    }
    if (axis.is_periodic()) x -= length * std::floor((x - axis.min()) / length);
    place[d] = std::clamp(x, axis.min(), axis.max());
    const double rounding = 8 * machine_epsilon * Interval{axis.min(), axis.max()}.magnitude();
    if (std::abs(x - place[d]) > rounding) return false;
    // On the axis, the factor times the area has only a limit.
    if (d == 0 && grid.is_singular({0, false})) place[d] = std::max(place[d], 1e-30 * length);
  }
  return true;
}

DeltaMeans::Pair DeltaMeans::pair_around(const Cells& cells, int d, const Position& place) const {
  const Axis& axis = cells.grid->axes[d];
  const Index first = point_below(axis, place[d]);
  if (axis.is_periodic() || (first >= 0 && first + 1 < axis.points())) {
    const double lower = axis.position(first);
    const double beyond = (place[d] - lower) / (axis.position(first + 1) - lower);
    return {first, {1 - beyond, beyond}};
  }
  const Side side{d, first >= 0};
  const Index last = std::max<Index>(first, 0);
  Position foot = place;
  foot[d] = side.is_upper ? axis.max() : axis.min();
  const bool is_shared = axis.centering() == Centering::cell && surroundings_.is_held &&
                         surroundings_.is_held(side, foot);
  return {last, {is_shared ? (place[d] - foot[d]) / (axis.position(last) - foot[d]) : 1, 0}};
}

double DeltaMeans::share_of(const Pairs& pairs, const Index3& point, const Index3& corner) const {
  const auto weight = [&](const Index3& n) {
    return pairs[0].weights[n[0]] * pairs[1].weights[n[1]] * pairs[2].weights[n[2]];
  };
  if (!surroundings_.readiness) return weight(corner);
  double all = 0;
  double ready = 0;
  for_each_point(Box{{}, {2, 2, 2}}, [&](const Index3& n) {
    if (weight(n) == 0) return;
    all += weight(n);
    ready += weight(n) *
             surroundings_.readiness({point[0] + n[0] - corner[0], point[1] + n[1] - corner[1],
                                      point[2] + n[2] - corner[2]});
  });
  return ready > 0 ? weight(corner) * surroundings_.readiness(point) * all / ready : 0;
}

void DeltaMeans::add_to(CellMeans::Means& means, const Cells& cells, double time) {
  Position place = cells.position(cells.box.begin);
  if (cells.box.is_empty() || !locate(*cells.grid, time, place)) return;
  along_.set_time(time);
  Box line = cells.box;  // one index along the delta's own axes
  Box corners;
  for (int axis = 0; axis < 3; ++axis) {
    if (!delta_.centre[axis]) continue;
    line.end[axis] = line.begin[axis] + 1;
    corners.end[axis] = 2;
  }
  for_each_point(line, [&](Index3 point) {
    Pairs pairs{};
    for (int axis = 0; axis < 3; ++axis) {
      if (!delta_.centre[axis]) place[axis] = cells.position(point)[axis];
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (delta_.centre[axis]) pairs[axis] = pair_around(cells, axis, place);
    }
    for_each_point(corners, [&](const Index3& corner) {
      double density = 1;
      for (int axis = 0; axis < 3; ++axis) {
        if (!delta_.centre[axis]) continue;
        if (pairs[axis].weights[corner[axis]] == 0) return;
        const Index global =
            cells.global(axis, pairs[axis].first + corner[axis] - cells.offset[axis]);
        point[axis] = global - cells.offset[axis];
        density *= cells.grid->area(axis, place[axis]) / cells.grid->volume(axis, global);
      }
      if (!cells.box.contains(point)) return;
      add_samples(means, cells, point, place, density * share_of(pairs, point, corner));
    });
  });
}

void DeltaMeans::add_samples(CellMeans::Means& means, const Cells& cells, const Index3& point,
                             const Position& place, double weight) {
  if (weight == 0) return;
  std::vector<Extent> boxes = cells.boxes(point);
  bool is_at_point = true;
  for (int axis = 0; axis < 3; ++axis) {
    if (!delta_.centre[axis]) {
      is_at_point = is_at_point && cells.is_flat(axis);
      continue;
    }
    for (Extent& box : boxes) box[axis] = Interval::point(place[axis]);
  }
  CellMean mean = is_at_point ? CellMean{} : along_.mean_over(boxes, place);
  if (mean.keeps_point && (is_at_point || along_.is_in_region(place))) mean.samples = {{place}};
  for (const Sample& sample : mean.samples) {
    means[point].samples.push_back(
        {sample.position, weight * mean.coverage * sample.weight, term_});
  }
}

}  // namespace courant
