#pragma once

#include "io/json.hpp"
#include "study/scaling/projection.hpp"

namespace courant {

/// What a scaling study found.
struct ScalingReport {
  ScalingPlan plan;
  std::vector<ScalingMeasurement> runs;
  ScalingProjection projection;
};

Json scaling_json(const ScalingReport& report);

/// A row for each point, whose `source` is "measured", "oversubscribed" or "model".
std::string scaling_csv(const ScalingReport& report);

}  // namespace courant
