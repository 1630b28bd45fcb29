#include "models/hyperbolic/gas/gas_input.hpp"

#include <fmt/format.h>

namespace courant {
namespace {

GasState read_gas_state(const Entry& entry, const Scope& scope, bool may_be_cold) {
  const std::vector<Entry> values = entry.list(3, "rho, u and p");
  const bool is_cold = may_be_cold && scope.number(values[2]) == 0;
  return {scope.positive(values[0]), scope.number(values[1]),
          is_cold ? 0 : scope.positive(values[2])};
}

}  // namespace

double read_gamma(const Entry& table, const Scope& scope) {
  const Entry entry = table.get("gamma", 1.4);
  const double gamma = scope.number(entry);
  if (gamma <= 1) throw entry.error(fmt::format("gamma = {} must be above 1", gamma));
  return gamma;
}

RiemannInput::RiemannInput(const Entry& table, const Scope& scope, const Axis& axis,
                           bool may_be_cold)
    : left(read_gas_state(table.require("left"), scope, may_be_cold)),
      right(read_gas_state(table.require("right"), scope, may_be_cold)),
      distance(Expr::variable(axis.name()) -
               scope.number(table.get("at", 0.5 * (axis.min() + axis.max())))),
      origin(table.place() + ": the solution of initial.riemann") {}

FieldFormulas RiemannInput::solution(double gamma) const {
  FieldFormulas fields;
  for (const Expr& field :
       RiemannProblem(gamma, left, right).solution(distance, Expr::variable("t"))) {
    fields.emplace_back(Formula{field, origin});
  }
  return fields;
}

}  // namespace courant
