#pragma once

#include <memory>
#include <vector>

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// All that defines a convection–diffusion problem on its grid.
struct ParabolicSettings {
  std::vector<Terms> terms;      ///< one per field
  std::vector<Formula> initial;  ///< likewise
  SchemePlan scheme;
};

std::unique_ptr<TimeModel> make_parabolic_model(const Block& block, ParabolicSettings settings);

}  // namespace courant
