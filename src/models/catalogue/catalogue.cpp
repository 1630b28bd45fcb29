#include "models/catalogue/catalogue.hpp"

#include <algorithm>

#include "models/elliptic/eigen/eigenvalue.hpp"
#include "models/elliptic/elliptic.hpp"
#include "models/flow/navier_stokes.hpp"
#include "models/hyperbolic/formula/conservation_law.hpp"
#include "models/hyperbolic/gas/euler.hpp"
#include "models/hyperbolic/transport/catalogue.hpp"
#include "models/lagrangian/lagrangian_gas.hpp"
#include "models/parabolic/parabolic.hpp"
#include "models/wave/wave.hpp"

namespace courant {
namespace {

Names accepted_names() {
  Names names;
  for (const Equation& equation : equations()) {
    names.push_back(equation.name);
    names.insert(names.end(), equation.aliases.begin(), equation.aliases.end());
  }
  return names;
}

}  // namespace

const std::vector<Equation>& equations() {
  static const std::vector<Equation> rows{
      {"euler", read_euler, euler_schemes},
      {"conservation-law", read_conservation_law, conservation_law_schemes},
      {"wave", read_wave, wave_schemes},
      {"lagrangian-gas", read_lagrangian_gas, lagrangian_schemes},
      {"advection", read_advection, advection_schemes},
      {"quasilinear", read_quasilinear, quasilinear_schemes},
      {"convection-diffusion", read_parabolic, parabolic_schemes, {"heat"}},
      {"elliptic", read_elliptic, elliptic_schemes, {"poisson"}},
      {"eigenvalue", read_eigenvalue, eigenvalue_schemes},
      {"navier-stokes", read_navier_stokes, navier_stokes_schemes},
  };
  return rows;
}

const Equation& find_equation(const std::string& name) {
  const auto found = std::ranges::find_if(equations(), [&](const Equation& equation) {
    return equation.name == canonical_name(name) ||
           std::ranges::count(equation.aliases, canonical_name(name)) > 0;
  });
  if (found != equations().end()) return *found;
  throw bad_input("unknown equation type " + in_quotes(name) + suggestion(name, accepted_names()));
}

Problem read_problem(const Entry& root, Scope& scope) {
  const Entry type = root.table("equation").require("type");
  const Names names = accepted_names();
  const Equation& equation = find_equation(names[type.choice(names, "equation type")]);
  if (const auto mapping = root.table("grid").find("mapping");
      mapping && equation.name != "euler") {
    throw mapping->error(
        R"(grid.mapping is only for "euler"; an axis of any equation can be stretched by its map)");
  }
  Problem problem = equation.read(root, scope);
  problem.equation = equation.name;
  return problem;
}

}  // namespace courant
