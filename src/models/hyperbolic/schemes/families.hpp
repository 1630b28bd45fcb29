// The families of schemes for conservation laws. Each keeps its rows beside its schemes.
#pragma once

#include "models/hyperbolic/scheme.hpp"

namespace courant {

std::vector<SchemeRow> godunov_schemes(const Names& fluxes);
std::vector<SchemeRow> central_schemes();
std::vector<SchemeRow> characteristic_schemes();
std::vector<SchemeRow> donor_cell_schemes();
std::vector<SchemeRow> weno_schemes();
std::vector<SchemeRow> high_resolution_schemes();
std::vector<SchemeRow> dissipative_schemes();

}  // namespace courant
