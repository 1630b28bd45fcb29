#include "models/lagrangian/lagrangian_gas.hpp"

#include <fmt/format.h>

#include "input/grid_input.hpp"
#include "input/sides.hpp"
#include "models/common/options.hpp"
#include "models/hyperbolic/gas/gas_input.hpp"
#include "models/lagrangian/lagrangian_model.hpp"

namespace courant {
namespace {

Grid read_line_of_cells(const Entry& table, const Scope& scope) {
  require_cartesian_box(table, "lagrangian-gas");
  Grid grid = read_grid(table, scope, Centering::cell);
  if (grid.dimensions != 1) {
    throw table.error(
        fmt::format("lagrangian-gas is for 1D, and this grid is {}D.\n  Use type = \"euler\".",
                    grid.dimensions));
  }
  if (grid.axes[0].centering() != Centering::cell) {
    throw table.require("centering").must_be(R"("cell" for lagrangian-gas)");
  }
  return grid;
}

GasEnd read_gas_end(const std::vector<SidePart>& parts, const Scope& scope) {
  if (parts.empty()) return {};
  const SidePart& part = parts.front();
  if (parts.size() > 1) throw part.entry.error("an end of lagrangian-gas cannot have parts");
  const Names types{"wall", "inflow", "outflow"};
  const std::string& type = types[part.type().choice(types, "boundary condition")];
  if (part.entry.is_table()) {
    part.entry.without_effect(
        {"rho", "u", "p"}, fmt::format("on this {} side, which no gas crosses", in_quotes(type)));
  }
  std::optional<Formula> data;
  if (const auto entry = part.find(type == "outflow" ? "p" : "u")) {
    data = scope.formula_of(*entry, {"x", "t"});
  }
  if (type == "outflow") return {std::nullopt, data};
  if (type == "inflow" && !data) {
    throw part.entry.error(
        R"(an inflow is a piston, and needs its speed: { type = "inflow", u = 1 })");
  }
  return {data.value_or(Formula{}), std::nullopt};
}

/// Each of rho, u and p, with a jump between the two states.
FieldFormulas jump_between(const RiemannInput& riemann) {
  FieldFormulas fields;
  for (const auto member : {&GasState::rho, &GasState::u, &GasState::p}) {
    fields.emplace_back(
        Formula{choose(less(riemann.distance, 0), riemann.left.*member, riemann.right.*member),
                riemann.origin});
  }
  return fields;
}

/// Sets the initial state of `settings`, and returns the exact solution. `gamma` is absent unless
/// the gas is ideal.
FieldFormulas read_states(const Entry& root, const Scope& scope, const Axis& axis,
                          std::optional<double> gamma, LagrangianSettings& settings) {
  const Names names{"rho", "u", "p"};
  const Entry table = root.table("initial");
  FieldFormulas initial;
  FieldFormulas exact;
  if (const auto entry = table.find("riemann")) {
    const RiemannInput riemann(*entry, scope, axis, /*may_be_cold=*/true);
    initial = jump_between(riemann);
    if (gamma) exact = riemann.solution(*gamma);
    table.without_effect(names, "beside initial.riemann");
    root.table("exact").without_effect(names, "beside initial.riemann");
  } else {
    initial = read_field_formulas(table, scope, names);
  }
  if (exact.empty()) exact = read_field_formulas(root.table("exact"), scope, names);

  const auto given = [&](std::size_t field, bool is_needed) {
    if (initial[field] || exact[field] || !is_needed) {
      return initial[field] ? initial[field] : exact[field];
    }
    throw table.missing({names[field]}, "the initial state needs initial." + names[field]);
  };
  settings.initial_density = *given(0, true);
  settings.initial_velocity = given(1, false).value_or(Formula{});
  settings.initial_pressure = given(2, settings.pressure.expr.depends_on("e"));
  return exact;
}

/// Sets the pressure of `settings`, and returns gamma if the gas is ideal.
std::optional<double> read_gas(const Entry& table, const Scope& scope,
                               LagrangianSettings& settings) {
  if (const auto entry = table.find("pressure")) {
    table.without_effect({"gamma"}, "beside equation.pressure");
    settings.pressure = scope.formula_of(*entry, {"rho", "e"});
    return std::nullopt;
  }
  const double gamma = read_gamma(table, scope);
  settings.pressure = {(gamma - 1) * Expr::variable("rho") * Expr::variable("e"), "the ideal gas"};
  return gamma;
}

double read_shock_viscosity(const Entry& table, const Scope& scope, const std::string& key,
                            double fallback) {
  const Entry entry = table.get(key, fallback);
  const double viscosity = scope.number(entry);
  if (viscosity < 0) throw entry.must_be("zero or more");
  return viscosity;
}

}  // namespace

Problem read_lagrangian_gas(const Entry& root, Scope& scope) {
  Problem problem;
  Grid& grid = problem.grid;
  grid = read_line_of_cells(root.table("grid"), scope);
  problem.fields = {"rho", "u", "p", "position"};
  problem.position_field = 3;
  problem.totals = {"mass", "momentum_x", "energy"};
  scope.bind(grid, joined(problem.fields, {"e"}));

  LagrangianSettings settings;
  const std::optional<double> gamma = read_gas(root.table("equation"), scope, settings);
  const Sides sides = read_sides(root.table("boundary"), scope, grid);
  settings.ends = {read_gas_end(sides[0], scope), read_gas_end(sides[1], scope)};
  for (const int end : {0, 1}) {
    for (const auto& drive : {settings.ends[end].velocity, settings.ends[end].pressure}) {
      if (drive) problem.forcing.push_back({*drive, Side::numbered(end)});
    }
  }
  problem.exact = read_states(root, scope, grid.axes[0], gamma, settings);
  problem.exact.emplace_back();

  const std::vector<SchemeInfo> rows = lagrangian_schemes();
  problem.scheme = choose_scheme(root.table("scheme"), rows).name;
  const Entry scheme = root.table("scheme");
  const bool has_own_viscosity = std::ranges::count(scheme.keys(), "viscosity") > 0;
  settings.viscosity = read_shock_viscosity(scheme, scope, "viscosity", 2);
  settings.linear_viscosity =
      read_shock_viscosity(scheme, scope, "linear_viscosity", has_own_viscosity ? 0 : 0.25);
  // The linear viscosity damps the shortest waves faster than uneven steps can feed them.
  problem.needs_even_steps = settings.linear_viscosity < 0.1;
  problem.arrays = 15;
  problem.build = [settings](const Block& block) { return make_lagrangian_model(block, settings); };
  return problem;
}

std::vector<SchemeInfo> lagrangian_schemes() {
  return {{"von-neumann-richtmyer",
           {{"viscosity", {}}, {"linear_viscosity", {}}},
           2,
           "CFL 1, less in a shock",
           {1},
           "von Neumann and Richtmyer (1950)"}};
}

}  // namespace courant
