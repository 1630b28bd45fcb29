#pragma once

#include <vector>

#include "run/case.hpp"
#include "study/scaling/layout.hpp"

namespace courant {

constexpr int most_scaling_repeats = 100;

struct ScalingOptions {
  ScalingKind kind = ScalingKind::strong;
  std::vector<int> ranks;  ///< rising
  int repeats = 3;
  /// A run on more ranks than this is oversubscribed.
  int cores = 1;
  bool is_submitted = false;  ///< to Slurm
};

struct ScalingPoint {
  ScalingLayout layout;
  Case setup;
};

/// The cases of a scaling study. None of them writes an HDF5 file.
struct ScalingPlan {
  ScalingOptions options;
  /// The whole problem of a strong study, and one rank's part of a weak one.
  Case base;
  std::vector<ScalingPoint> points;
};

/// "strong" or "weak"
std::string scaling_name(ScalingKind kind);

/// Checks every point, and allocates nothing. Local to the rank; throws a bad-input Error.
ScalingPlan plan_scaling(CaseSource source, const ScalingOptions& options);

}  // namespace courant
