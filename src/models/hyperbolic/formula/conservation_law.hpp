// q_t + div f(q, x, t) = s(q, x, t), with f and s written as formulas.
#pragma once

#include "models/equation.hpp"

namespace courant {

Problem read_conservation_law(const Entry& root, Scope& scope);

std::vector<SchemeInfo> conservation_law_schemes();

}  // namespace courant
