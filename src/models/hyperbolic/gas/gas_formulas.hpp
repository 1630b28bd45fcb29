#pragma once

#include "models/hyperbolic/law.hpp"

namespace courant {

/// rho, one velocity per dimension, and p.
Names gas_fields(int dimensions);

/// The Euler equations in symbols.
LawFormulas gas_formulas(const Grid& grid, double gamma);

}  // namespace courant
