#pragma once

#include <algorithm>

#include "models/stencil/levels.hpp"
#include "models/stencil/stencil.hpp"

namespace courant {

struct StencilSettings {
  Index reach() const {
    return std::max(
        {Index{1}, reach_of(levels.newer), reach_of(levels.old), reach_of(levels.older)});
  }
  /// Whether some steps are implicit, as a three-level scheme's first is if there is diffusion.
  bool solves() const {
    return levels.newer.size() > 1 || (!levels.older.empty() && diffusivity > 0);
  }
  bool is_too_short(double dt) const { return dt < stable.least * (1 - 1e-9); }

  StencilEquation equation;
  Levels<Formula> levels;
  /// Both over the capacity.
  double velocity = 0;
  double diffusivity = 0;
  StableSteps stable{};
};

std::unique_ptr<TimeModel> make_stencil_model(const Block& block, const StencilSettings& settings);

}  // namespace courant
