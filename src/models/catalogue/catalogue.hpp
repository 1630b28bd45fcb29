#pragma once

#include <vector>

#include "models/equation.hpp"

namespace courant {

const std::vector<Equation>& equations();

/// The equation with this name or alias. Throws a bad-input Error if there is none.
const Equation& find_equation(const std::string& name);

/// Reads the problem with the equation that `equation.type` names.
Problem read_problem(const Entry& root, Scope& scope);

}  // namespace courant
