#pragma once

#include <vector>

#include "study/analysis/step_map.hpp"

namespace courant {

/// The derivative of a whole step by its unknowns, at the initial data.
struct StepMatrix {
  std::vector<double> entries;  ///< row after row
  /// 2 if the scheme alternates, and the matrix is that of an even step and an odd one.
  int steps = 1;
  bool is_linear = true;
};

/// By central differences. Points that are no unknowns, such as Dirichlet nodes, are left out.
/// Throws a numerical failure if the step does not give finite values.
StepMatrix differentiate_step(StepMap& step);

}  // namespace courant
