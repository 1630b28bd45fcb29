#pragma once

#include "formula/expr.hpp"

namespace courant {

/// `expr` with each a/b as a·(1/b). That rounds once more, but a program then divides only once by
/// each denominator, and never by a constant.
Expr with_reciprocals(const Expr& expr);

}  // namespace courant
