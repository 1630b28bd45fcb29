#pragma once

#include <vector>

#include "models/equation.hpp"

namespace courant {

const std::vector<Equation>& equations();

/// Reads the problem with the equation that `equation.type` names.
Problem read_problem(const Entry& root, Scope& scope);

}  // namespace courant
