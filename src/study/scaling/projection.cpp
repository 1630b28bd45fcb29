#include "study/scaling/projection.hpp"

#include <fmt/core.h>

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

ScalingResult model_point(const ScalingLayout& layout, double cell_seconds,
                          const ScalingResult& counted, const NetworkModel& network) {
  ScalingResult point{.layout = layout, .steps = counted.steps};
  point.messages = counted.messages * layout.faces / counted.layout.faces;
  point.bytes = counted.bytes * layout.face_cells / counted.layout.face_cells;
  point.reductions = counted.reductions;

  const double compute = cell_seconds * layout.block_cells;
  const double halo = point.messages * network.latency + point.bytes / network.bandwidth;
  const double reduce = point.reductions * std::ceil(std::log2(layout.ranks)) * network.latency;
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
    projection.points.push_back(model_point(*layout, cell_seconds, counted, network));
    projection.points.back().compare_with(runs.front(), plan.options.kind);
  }
  return projection;
}

}  // namespace courant
