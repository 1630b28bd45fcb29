// −div(K grad u) + c u = λ u
#pragma once

#include "models/equation.hpp"

namespace courant {

Problem read_eigenvalue(const Entry& root, Scope& scope);

std::vector<SchemeInfo> eigenvalue_schemes();

}  // namespace courant
