#pragma once

#include <vector>

#include "models/equation.hpp"

namespace courant {

/// Reads a case of the Euler equations of an ideal gas.
Problem read_euler(const Entry& root, Scope& scope);

std::vector<SchemeInfo> euler_schemes();

}  // namespace courant
