#include "models/catalogue/catalogue.hpp"

#include "models/hyperbolic/gas/euler.hpp"

namespace courant {

const std::vector<Equation>& equations() {
  static const std::vector<Equation> rows{
      {"euler", read_euler, euler_schemes},
  };
  return rows;
}

Problem read_problem(const Entry& root, Scope& scope) {
  const Entry type = root.table("equation").require("type");
  const Equation& equation = choose_row(type, equations(), "equation type");
  Problem problem = equation.read(root, scope);
  problem.equation = equation.name;
  return problem;
}

}  // namespace courant
