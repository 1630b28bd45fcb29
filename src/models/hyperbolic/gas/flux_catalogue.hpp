#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "models/hyperbolic/law.hpp"

namespace courant {

struct GasFlux {
  std::string_view name;
  /// Makes the stage for a gas in 1, 2 or 3 dimensions.
  RiemannSolver (*solver)(int dimensions, double gamma);
};

/// The default comes first.
const std::vector<GasFlux>& gas_fluxes();

GasFlux roe_without_entropy_fix();

}  // namespace courant
