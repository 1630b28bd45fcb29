#pragma once

#include <memory>
#include <vector>

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// All that defines a problem in time on the diffusion operator.
struct ParabolicSettings {
  std::vector<Terms> terms;      ///< one per field
  std::vector<Formula> initial;  ///< likewise
  SchemePlan scheme;
  /// The scheme to suggest if the solution blows up.
  std::string remedy = "tr-bdf2";
};

std::unique_ptr<TimeModel> make_parabolic_model(const Block& block, ParabolicSettings settings);

}  // namespace courant
