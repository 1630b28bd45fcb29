#pragma once

#include "models/diffusion/terms.hpp"
#include "models/equation.hpp"

namespace courant {

/// Reads `shift`, `p` and `turning_point` from `[scheme]` for all the fields, whose `convection`
/// and formulas are already set. Refuses terms that this `convection` cannot treat.
void read_flux_options(const Entry& table, const Scope& scope, std::vector<Terms>& fields);
/// The same three, for a catalogue.
std::vector<SchemeInfo::Option> flux_options();

}  // namespace courant
