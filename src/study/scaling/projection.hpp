#pragma once

#include <vector>

#include "study/scaling/measurement.hpp"

namespace courant {

/// A message of n bytes takes latency + n / bandwidth.
struct NetworkModel {
  double latency = 2e-6;   ///< seconds
  double bandwidth = 1e9;  ///< bytes per second, for each rank
};

/// A model of a study on more ranks than it had.
struct ScalingProjection {
  NetworkModel network;
  /// At the powers of ten beyond the runs, up to 100,000 ranks.
  std::vector<ScalingResult> points = {};
  /// Why the points end sooner, if they do.
  std::string shortfall = {};
};

/// Takes the cost of a cell from the runs that were not oversubscribed, and the counts from
/// the largest of all. Messages grow with a block's shared faces and bytes with their area.
/// Reductions, the trees that join ADI's lines and multigrid's levels deepen as log P. Nothing
/// overlaps.
ScalingProjection project_scaling(const ScalingPlan& plan,
                                  const std::vector<ScalingMeasurement>& runs,
                                  const NetworkModel& network);

}  // namespace courant
