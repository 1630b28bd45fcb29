#pragma once

#include "formula/parse.hpp"

namespace courant::test {

/// By constant folding.
inline double value_at(const Expr& expression, double x, double y = 0) {
  return expression.substitute({{"x", x}, {"y", y}}).constant().value();
}

}  // namespace courant::test
