#pragma once

#include "models/equation.hpp"

namespace courant {

/// Incompressible flow in the plane, in streamfunction and vorticity.
Problem read_navier_stokes(const Entry& root, Scope& scope);
std::vector<SchemeInfo> navier_stokes_schemes();

}  // namespace courant
