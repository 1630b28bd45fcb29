#include "study/scaling/projection.hpp"

#include "models/catalogue/traits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace courant {
namespace {

constexpr int most_projected_ranks = 100'000;

/// The compute time of a cell and step. The most of any run is taken, since waits that differ among
/// ranks make a run's compute share too small. 0 if all were oversubscribed.
double seconds_per_cell(const std::vector<ScalingMeasurement>& runs) {
  double most = 0;
  for (const ScalingMeasurement& run : runs) {
    if (run.is_oversubscribed) continue;
    most = std::max(most, run.seconds * run.compute_share() / (run.steps * run.layout.block_cells));
  }
  return most;
}

double tree_depth(int ranks) { return std::ceil(std::log2(ranks)); }

/// Multigrid exchanges as many halos on each level above its coarsest, and gains a level for each
/// doubling of the grid's longest axis. The new levels are too small to add to the bytes.
double growth_in_levels(const ScalingLayout& layout, const ScalingMeasurement& counted) {
  if (counted.multigrid_levels < 2) return 1;
  const double lengthening = static_cast<double>(std::ranges::max(layout.cells)) /
                             static_cast<double>(std::ranges::max(counted.layout.cells));
  return 1 + std::log2(lengthening) / (counted.multigrid_levels - 1);
}

/// A sweep waits for one message up each level of the tree in `LineJoints`, and for one down.
void add_line_trees(ScalingResult& point) {
  constexpr double bytes_per_line = (6 + 2) * sizeof(double);
  const ScalingLayout& layout = point.layout;
  for (int axis = 0; axis < 3; ++axis) {
    const int parts = layout.rank_grid[axis];
    const double lines = layout.block_cells * parts / static_cast<double>(layout.cells[axis]);
    point.messages += 2 * tree_depth(parts);
    point.bytes += tree_depth(parts) * lines * bytes_per_line;
  }
}

ScalingResult projected_counts(const Problem& problem, const ScalingLayout& layout,
                               const ScalingMeasurement& counted) {
  ScalingResult point{.layout = layout, .steps = counted.steps};
  point.messages =
      counted.messages * layout.faces / counted.layout.faces * growth_in_levels(layout, counted);
  point.bytes = counted.bytes * layout.face_cells / counted.layout.face_cells;
  point.reductions = counted.reductions;
  if (alternates_directions(problem)) add_line_trees(point);
  return point;
}

/// `point` with the time that its counts take.
ScalingResult with_model_time(ScalingResult point, double cell_seconds,
                              const NetworkModel& network) {
  const ScalingLayout& layout = point.layout;
  const double compute = cell_seconds * layout.block_cells;
  const double halo = point.messages * network.latency + point.bytes / network.bandwidth;
  const double reduce = point.reductions * tree_depth(layout.ranks) * network.latency;
  const double step = compute + halo + reduce;
  point.seconds = point.steps * step;
  point.halo_share = halo / step;
  point.reduce_share = reduce / step;
  return point;
}

}  // namespace

ScalingProjection project_scaling(const ScalingPlan& plan,
                                  const std::vector<ScalingMeasurement>& runs,
                                  const NetworkModel& network) {
  const ScalingMeasurement& counted = runs.back();
  const double cell_seconds = seconds_per_cell(runs);
  if (counted.layout.ranks == 1) return {network, {}, "it needs a run on more than one rank"};
  if (cell_seconds <= 0) return {network, {}, "every run was oversubscribed or spent waiting"};

  ScalingProjection projection{network};
  for (int ranks = 10; ranks <= most_projected_ranks; ranks *= 10) {
    if (ranks <= counted.layout.ranks) continue;
    const auto layout = lay_out_scaling(plan.base.problem, plan.options.kind, ranks);
    if (!layout) {
      projection.shortfall = fmt::format("the grid is too small for {} ranks", ranks);
      break;
    }
    const ScalingResult counts = projected_counts(plan.base.problem, *layout, counted);
    projection.points.push_back(with_model_time(counts, cell_seconds, network));
    projection.points.back().compare_with(runs.front(), plan.options.kind);
  }
  return projection;
}

}  // namespace courant
