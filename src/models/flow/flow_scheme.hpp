#pragma once

#include "models/equation.hpp"
#include "models/flow/flow_settings.hpp"

namespace courant {

/// One row of the catalogue. Schemes of second order have the options `convection` and
/// `wall_vorticity`, which the equation's reader lists and reads for them.
struct FlowScheme : SchemeInfo {
  bool has_choice_of_differences() const { return order == 2; }

  /// Reads the scheme's own options and `[solver]` from the case's `root`. Sets `build` or
  /// `build_steady` and `arrays` in `problem`, whose grid is ready.
  void (*read)(const Entry& root, const Scope& scope, const FlowSettings& settings,
               Problem& problem) = nullptr;
};

/// In each, the default comes first.
std::vector<FlowScheme> steady_flow_schemes();
std::vector<FlowScheme> unsteady_flow_schemes();

}  // namespace courant
