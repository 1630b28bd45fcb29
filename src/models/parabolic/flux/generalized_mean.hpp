#pragma once

#include "formula/expr.hpp"

namespace courant {

/// M = p/(p+1)·(a^(p+1) − b^(p+1))/(a^p − b^p), which rises with p from one argument to the other.
/// It is not defined for arguments of opposite signs, which get their arithmetic mean.
Expr generalized_mean(const Expr& a, const Expr& b, const Expr& p);

/// The condition that `a` and `b` have opposite signs.
Expr have_opposite_signs(const Expr& a, const Expr& b);

}  // namespace courant
