#pragma once

#include "formula/node.hpp"

namespace courant {

/// `abs(a)` and `max(a, b)`.
inline Expr absolute(const Expr& a) { return call("abs", {a}); }
inline Expr larger(const Expr& a, const Expr& b) { return call("max", {a, b}); }

}  // namespace courant
