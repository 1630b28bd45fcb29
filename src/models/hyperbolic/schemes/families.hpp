// The families of schemes for conservation laws. Each keeps its rows beside its schemes.
#pragma once

#include "models/hyperbolic/scheme.hpp"

namespace courant {

std::vector<SchemeRow> godunov_schemes(const Names& fluxes);

}  // namespace courant
