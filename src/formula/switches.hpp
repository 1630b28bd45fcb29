#pragma once

#include <vector>

#include "formula/expr.hpp"

namespace courant {

/// Piecewise constant expressions, one of which changes wherever `expr` may jump: its comparisons
/// and steps, and the sign under each `abs`, which tells the two edges of `abs(x) < w` apart.
std::vector<Expr> switches(const Expr& expr);

}  // namespace courant
