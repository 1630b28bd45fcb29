#pragma once

#include <vector>

#include "study/analysis/frozen/response.hpp"
#include "study/analysis/frozen/unknowns.hpp"
#include "study/analysis/step_map.hpp"

namespace courant {

/// How a step is disturbed, to find its weights.
enum class Disturbance {
  large_impulse,    ///< on a constant; exact for a linear scheme
  small_impulse,    ///< on a constant, with the error of first order in its size removed
  impulse_on_ramp,  ///< so much smaller than the ramp's steps that a limiter sees smooth data
  jump              ///< whose differences are an impulse; needs a grid of twice the points
};

struct ImpulsePlan {
  Disturbance disturbance = Disturbance::small_impulse;
  /// As in `ProbeRequest`.
  Index3 points{1, 1, 1};
  int steps = 1;
  bool starts_odd = false;
  /// Whether the two colours of a chessboard are disturbed apart.
  bool has_colours = false;
  /// Multiplies the disturbance.
  double strength = 1;
};

/// The response of `map`, but for its `dt`.
StepResponse measure_response(StepMap& map, const std::vector<ProbedUnknown>& unknowns,
                              const ImpulsePlan& plan);

}  // namespace courant
