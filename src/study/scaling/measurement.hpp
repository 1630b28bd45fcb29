#pragma once

#include <vector>

#include "io/files.hpp"
#include "study/scaling/plan.hpp"

namespace courant {

/// A point of a scaling study, as measured or as modelled. Times are those of the whole solve.
struct ScalingResult {
  ScalingLayout layout;
  double steps = 1;  ///< 1 for a steady case
  double seconds = 0;
  double halo_share = 0;
  double reduce_share = 0;
  /// Per step, on the busiest rank.
  double messages = 0;
  double bytes = 0;
  double reductions = 0;
  /// Against the point with the fewest ranks, where both are 1.
  double speedup = 1;
  double efficiency = 1;

  double compute_share() const { return 1 - (halo_share + reduce_share); }
  /// Sets `speedup` and `efficiency`. A weak study's speed-up counts the larger problem.
  void compare_with(const ScalingResult& first, ScalingKind kind);
};

/// The median run of a point; of an even number, the faster of the middle two.
struct ScalingMeasurement : ScalingResult {
  std::vector<double> all_seconds;  ///< of every repeat, rising
  double peak_bytes_per_rank = 0;
  int multigrid_levels = 0;  ///< 0 if it ran no cycles
  bool is_oversubscribed = false;
};

/// Reads the summaries in `folder`. Throws a bad-input Error that names any unfinished runs.
std::vector<ScalingMeasurement> collect_scaling(const ScalingPlan& plan, const Path& folder);

}  // namespace courant
