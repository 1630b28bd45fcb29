// m u_t + a·grad u + div f(u) = div(K grad u) + s
#pragma once

#include "models/equation.hpp"

namespace courant {

Problem read_parabolic(const Entry& root, Scope& scope);
std::vector<SchemeInfo> parabolic_schemes();

}  // namespace courant
