#pragma once

#include "models/elliptic/equations.hpp"

namespace courant {

/// How far the source and the inflow of a singular problem are from cancelling.
struct Imbalance {
  double excess = 0;  ///< the integral of the source that had to be taken out
  double scale = 0;   ///< that of the right side's magnitude
};

/// Throws a bad-input Error if `imbalance` is the data's own, and not the truncation error of the
/// grid. Returns a warning if it is large all the same. Collective.
std::optional<std::string> check_compatibility(EllipticEquations& equations,
                                               const SolverSettings& settings,
                                               const Imbalance& imbalance);

}  // namespace courant
