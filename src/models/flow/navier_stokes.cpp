#include "models/flow/navier_stokes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/grid_input.hpp"
#include "input/sides.hpp"
#include "models/common/field_formulas.hpp"
#include "models/common/options.hpp"
#include "models/flow/flow_scheme.hpp"
#include "models/flow/initial_flow.hpp"
#include "models/flow/perimeter.hpp"
#include "models/flow/streams.hpp"

namespace courant {
namespace {

/// In the order of their enumerations.
SchemeInfo::Option flow_convection_option() {
  return {"convection", {"central", "advective", "upwind"}};
}
SchemeInfo::Option wall_vorticity_option() { return {"wall_vorticity", {"thom", "jensen"}}; }

std::vector<FlowScheme> flow_schemes(bool is_in_time) {
  return is_in_time ? joined(unsteady_flow_schemes(), steady_flow_schemes())
                    : joined(steady_flow_schemes(), unsteady_flow_schemes());
}

Grid read_flow_grid(const Entry& table, const Scope& scope) {
  constexpr Index fewest_cells = 4;
  require_cartesian_box(table, "navier-stokes");
  Grid grid = read_grid(table, scope, Centering::node);
  if (grid.dimensions != 2) throw table.error("navier-stokes needs a grid of two axes, x and y");
  if (grid.axes[0].centering() != Centering::node) {
    throw table.require("centering").must_be(R"("node" for navier-stokes)");
  }
  if (std::min(grid.axes[0].cells(), grid.axes[1].cells()) < fewest_cells) {
    throw table.error(fmt::format("navier-stokes needs {} cells or more per axis", fewest_cells));
  }
  return grid;
}

/// `exact` with what follows from it: the velocity from ψ, and ω from the velocity.
FieldFormulas completed_flow(FieldFormulas exact) {
  if (exact[psi_field]) {
    const std::array<Formula, 2> velocity = velocity_of(*exact[psi_field]);
    if (!exact[u_field]) exact[u_field] = velocity[0];
    if (!exact[v_field]) exact[v_field] = velocity[1];
  }
  if (!exact[omega_field] && exact[u_field] && exact[v_field]) {
    exact[omega_field] = vorticity_of({*exact[u_field], *exact[v_field]});
  }
  return exact;
}

Formula read_vorticity_source(const Entry& table, const Scope& scope, const FieldFormulas& exact,
                              double reynolds) {
  const auto entry = table.find("source");
  Formula source = entry ? scope.source(*entry) : Formula{};
  if (!table.flag("manufactured", false)) return source;
  const Entry flag = table.require("manufactured");
  if (!exact[u_field] || !exact[v_field]) {
    throw flag.error("equation.manufactured needs psi, or u and v, in [exact]");
  }
  // Whatever source is given, the sum of the two is this.
  const Expr& omega = exact[omega_field]->expr;
  const Expr by_x = omega.derivative("x");
  const Expr by_y = omega.derivative("y");
  return {omega.derivative("t") + exact[u_field]->expr * by_x + exact[v_field]->expr * by_y -
              (by_x.derivative("x") + by_y.derivative("y")) / reynolds,
          flag.place() + ": the manufactured source"};
}

InitialFlow read_initial_flow(const Entry& table, const Scope& scope, const Names& fields,
                              const FieldFormulas& exact) {
  const FieldFormulas given = read_field_formulas(table, scope, fields);
  const bool has_velocity = given[u_field] || given[v_field];
  const int ways =
      (given[omega_field] ? 1 : 0) + (given[psi_field] ? 1 : 0) + (has_velocity ? 1 : 0);
  if (ways > 1) {
    throw table.error("[initial] takes omega, or psi, or u and v; the others follow from it");
  }
  const FieldFormulas& state = ways == 1 ? given : exact;
  InitialFlow initial{state[omega_field], state[psi_field]};
  if (has_velocity || (state[u_field] && state[v_field])) {
    initial.velocity = {state[u_field].value_or(Formula{0, "u = 0"}),
                        state[v_field].value_or(Formula{0, "v = 0"})};
  }
  return initial;
}

/// The speed along `side`. That across it is refused, unless the same entry serves all sides.
Formula read_side_speed(const SidePart& part, Side side, const Scope& scope) {
  const std::array<const char*, 2> names{"u", "v"};
  if (const auto across = part.find(names[side.axis]);
      across && !scope.formula(*across).expr.is_zero() &&
      !across->path().starts_with("boundary.all")) {
    throw across->error(fmt::format(
        "{} is across the side, where psi sets the flow: u = d psi/dy and v = -d psi/dx.\n"
        "  Give {{ type = \"inflow\", psi = ... }}, or {} for a speed along the side.",
        across->path(), names[1 - side.axis]));
  }
  const auto along = part.find(names[1 - side.axis]);
  return along ? scope.formula(*along) : Formula{};
}

FlowPart read_slip_part(const SidePart& part, Side side, const Scope& scope) {
  const auto entry = part.find("psi");
  const Formula psi = entry ? scope.formula(*entry) : Formula{};
  if (const char* along = side.axis == 0 ? "y" : "x"; entry && psi.expr.depends_on(along)) {
    throw entry->error(fmt::format("{} may not depend on {}: nothing crosses a side that slips",
                                   entry->path(), along));
  }
  return {.kind = FlowSideKind::slip, .psi = psi, .where = part.where};
}

void read_inflow_freedom(const SidePart& part, FlowPart& inflow) {
  const bool has_speed = !inflow.speed.origin.empty();
  const auto entry = part.find("free");
  inflow.may_be_free = !entry && !has_speed;
  if (!entry || !part.entry.flag("free", false)) return;
  if (has_speed)
    throw entry->error(entry->path() + " leaves the speed along the side open; remove that speed");
  inflow.kind = FlowSideKind::slip;
}

FlowPart read_flow_part(const SidePart& part, Side side, const Scope& scope,
                        const FieldFormulas& exact) {
  if (part.where && part.where->expr.depends_on("t")) {
    throw bad_input(part.where->origin + " may not depend on t");
  }
  const Names types{"wall", "inflow", "outflow", "exact", "slip"};
  const std::string& type = types[part.type().choice(types, "boundary type")];
  if (type == "outflow") return {.kind = FlowSideKind::outflow, .where = part.where};
  if (type == "exact") {
    if (!exact[psi_field]) throw part.entry.error(part.entry.path() + " needs psi in [exact]");
    return {FlowSideKind::exact, *exact[psi_field], *exact[side.axis == 0 ? v_field : u_field],
            *exact[omega_field], part.where};
  }
  if (type == "slip") return read_slip_part(part, side, scope);
  const Formula speed = read_side_speed(part, side, scope);
  const auto psi = part.find("psi");
  if (!psi && type == "inflow") {
    const std::string message =
        part.entry.path() + R"( needs the streamfunction, as in { type = "inflow", psi = "y" })";
    throw part.entry.is_table() ? part.entry.missing({"psi"}, message) : part.entry.error(message);
  }
  FlowPart result{
      .psi = psi ? scope.formula(*psi) : Formula{}, .speed = speed, .where = part.where};
  if (type == "inflow") read_inflow_freedom(part, result);
  return result;
}

std::array<std::vector<FlowPart>, 4> read_flow_sides(const Entry& table, const Scope& scope,
                                                     Grid& grid, const FieldFormulas& exact) {
  const Sides written = read_sides(table, scope, grid);
  std::array<std::vector<FlowPart>, 4> sides;
  bool gives_psi = false;
  for (int number = 0; number < 4; ++number) {
    for (const SidePart& part : written[number]) {
      sides[number].push_back(read_flow_part(part, Side::numbered(number), scope, exact));
      gives_psi = gives_psi || sides[number].back().kind != FlowSideKind::outflow;
    }
  }
  if (!gives_psi && !is_doubly_periodic(grid)) {
    throw table.error("outflow sides alone leave the flow open; add a wall or an inflow");
  }
  return sides;
}

/// A few times of the run, at no simple fractions of it.
std::vector<double> sample_times(const Entry& time, const Scope& scope) {
  const auto entry = time.find("end");
  const double end = entry ? scope.number(*entry) : 1;
  return {0, 0.0137 * end, 0.291 * end, 0.677 * end, end};
}

void require_steady_data(const FlowSettings& settings, const FieldFormulas& exact) {
  std::vector<Formula> formulas;
  for (const auto& formula : exact) formulas.push_back(formula.value_or(Formula{}));
  formulas.push_back(settings.source);
  for (const std::vector<FlowPart>& parts : settings.sides) {
    for (const FlowPart& part : parts) formulas.insert(formulas.end(), {part.psi, part.speed});
  }
  for (const Formula& formula : formulas) {
    if (!formula.expr.depends_on("t")) continue;
    throw bad_input(formula.origin + " uses t, but a case without [time] is steady");
  }
}

std::vector<Forcing> flow_forcing(const FlowSettings& settings) {
  std::vector<Forcing> forcing{{settings.source}};
  for (int side = 0; side < 4; ++side) {
    for (const FlowPart& part : settings.sides[side]) {
      for (const Formula& value : {part.psi, part.speed, part.omega}) {
        forcing.push_back({value, Side::numbered(side)});
      }
    }
  }
  return forcing;
}

void read_flow_scheme(const Entry& root, const Scope& scope, bool is_in_time, FlowSettings settings,
                      Problem& problem) {
  const Entry table = root.table("scheme");
  const std::vector<FlowScheme> rows = flow_schemes(is_in_time);
  const FlowScheme& row = choose_scheme(table, rows);
  const std::vector<FlowScheme> steady = steady_flow_schemes();
  if (is_in_time == (std::ranges::count(steady, row.name, &FlowScheme::name) > 0)) {
    throw table.require("name").error(
        fmt::format("{} {} [time]; {} it, or choose {}", in_quotes(row.name),
                    is_in_time ? "finds the steady state and takes no" : "needs",
                    is_in_time ? "remove" : "add", in_quotes(rows.front().name)));
  }
  const auto read = [&](const SchemeInfo::Option& option) {
    return read_option(table, option.name, option.values);
  };
  if (row.has_choice_of_differences()) {
    settings.convection = static_cast<FlowConvection>(read(flow_convection_option()));
    settings.wall_vorticity = static_cast<WallVorticity>(read(wall_vorticity_option()));
  } else {
    table.without_effect({flow_convection_option().name, wall_vorticity_option().name},
                         "on the scheme " + in_quotes(row.name));
  }
  problem.scheme = row.name;
  problem.ghosts = settings.wall_vorticity == WallVorticity::jensen ? 3 : 2;
  row.read(root, scope, settings, problem);
}

}  // namespace

Problem read_navier_stokes(const Entry& root, Scope& scope) {
  Problem problem;
  problem.grid = read_flow_grid(root.table("grid"), scope);
  problem.fields = {"psi", "omega", "u", "v"};
  problem.totals = {"energy", "enstrophy"};
  scope.bind(problem.grid, problem.fields);
  problem.exact = read_field_formulas(root.table("exact"), scope, problem.fields);
  const FieldFormulas exact = completed_flow(problem.exact);

  const Entry equation = root.table("equation");
  const Entry boundary = root.table("boundary");
  FlowSettings settings;
  settings.reynolds = scope.positive(equation.require("reynolds"));
  settings.source = read_vorticity_source(equation, scope, exact, settings.reynolds);
  settings.initial = read_initial_flow(root.table("initial"), scope, problem.fields, exact);
  settings.sides = read_flow_sides(boundary, scope, problem.grid, exact);

  const bool is_in_time = std::ranges::count(root.keys(), "time") > 0;
  if (!is_in_time) require_steady_data(settings, problem.exact);
  settings.has_fixed_step = is_in_time && root.table("time").find("dt");
  const auto times = is_in_time ? sample_times(root.table("time"), scope) : std::vector{0.0};
  if (const auto warning = blocked_channel_warning(problem.grid, times, settings)) {
    problem.warnings.push_back(*warning);
  }
  join_streamfunction(boundary, problem.grid, times, settings.sides);
  if (const auto warning = outflow_along_stream_warning(problem.grid, times, settings)) {
    problem.warnings.push_back(*warning);
  }
  free_streams_onto_plates(problem.grid, times, settings);
  problem.forcing = flow_forcing(settings);
  read_flow_scheme(root, scope, is_in_time, std::move(settings), problem);
  return problem;
}

std::vector<SchemeInfo> navier_stokes_schemes() {
  std::vector<SchemeInfo> schemes;
  for (const FlowScheme& row : flow_schemes(false)) {
    schemes.push_back(row);
    if (!row.has_choice_of_differences()) continue;
    schemes.back().options = joined<SchemeInfo::Option>(
        {flow_convection_option(), wall_vorticity_option()}, row.options);
  }
  return schemes;
}

}  // namespace courant
