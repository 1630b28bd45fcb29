#pragma once

#include "models/equation.hpp"

namespace courant {

/// A 1D gas whose cells move with it.
Problem read_lagrangian_gas(const Entry& root, Scope& scope);
std::vector<SchemeInfo> lagrangian_schemes();

}  // namespace courant
