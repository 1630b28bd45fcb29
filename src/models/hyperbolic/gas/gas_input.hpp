// What every equation of a gas reads alike.
#pragma once

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/gas/riemann_problem.hpp"

namespace courant {

/// `gamma` of `[equation]`.
double read_gamma(const Entry& table, const Scope& scope);

/// `initial.riemann`
struct RiemannInput {
  /// A state that `may_be_cold` may have no pressure.
  RiemannInput(const Entry& table, const Scope& scope, const Axis& axis, bool may_be_cold);

  /// rho, u and p of an ideal gas, in position and time.
  FieldFormulas solution(double gamma) const;

  GasState left;
  GasState right;
  Expr distance;  ///< from the jump
  std::string origin;
};

}  // namespace courant
