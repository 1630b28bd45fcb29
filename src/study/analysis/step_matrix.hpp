#pragma once

#include <optional>
#include <vector>

#include "study/analysis/step_map.hpp"

namespace courant {

/// What a whole step, if it is linear, does to a disturbance of its unknowns.
struct StepMatrix {
  std::vector<double> entries;  ///< row after row
  /// 2 if the scheme alternates, and the matrix is that of an even step and an odd one.
  int steps = 1;
};

/// Nothing if the step is not linear: a limiter has no derivative at its corners, and a derivative
/// at data that change says nothing of later steps. Points that are no unknowns, such as Dirichlet
/// nodes, are left out.
/// Throws a numerical failure if the step does not give finite values.
std::optional<StepMatrix> differentiate_step(StepMap& step);

}  // namespace courant
