#pragma once

#include "models/equation.hpp"

namespace courant {

/// u_t + a·grad u = s
Problem read_advection(const Entry& root, Scope& scope);
std::vector<SchemeInfo> advection_schemes();

/// q_t + Σ A_d(x, t, q) ∂q/∂x_d = s
Problem read_quasilinear(const Entry& root, Scope& scope);
std::vector<SchemeInfo> quasilinear_schemes();

}  // namespace courant
