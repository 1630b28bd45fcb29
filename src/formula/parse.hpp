#pragma once

#include <array>
#include <string_view>

#include "formula/expr.hpp"

namespace courant {

/// `noise(k)` reads the point's global index from these variables, which no user can spell.
constexpr std::array<const char*, 3> index_variables{"#i", "#j", "#k"};

/// Parses a formula. Any name that is not `pi`, a function or an operator becomes a variable.
/// Throws a bad-input Error that gives the cause and the column.
Expr parse_formula(std::string_view text);

/// Whether `name` is spelt like a variable and is not `pi`, a function or an operator.
bool is_variable_name(std::string_view name);

}  // namespace courant
