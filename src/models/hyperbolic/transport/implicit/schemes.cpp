#include <fmt/format.h>

#include "models/common/options.hpp"
#include "models/hyperbolic/transport/implicit/characteristics.hpp"
#include "models/hyperbolic/transport/implicit/implicit_model.hpp"
#include "models/stencil/stencil.hpp"

namespace courant {
namespace {

using SharedTransport = std::shared_ptr<const Transport>;

void require_for_scheme(const Entry& root, bool holds, const std::string& what) {
  if (!holds) throw scheme_needs(root, what);
}

void require_nodes(const Entry& root, const Grid& grid) {
  require_for_scheme(root, grid.axes[0].centering() == Centering::node,
                     R"(grid.centering = "node")");
}

void read_sparse_solver(const Entry& table, const Scope& scope, const Grid& grid,
                        ImplicitSettings& settings) {
  const Names keys = table.keys();
  const Names stopping{"tolerance", "max_iterations"};
  const bool iterates =
      grid.dimensions > 1 || std::ranges::find_first_of(keys, stopping) != keys.end();
  SparseSettings& solver = settings.solver;
  solver.is_direct =
      table.get("method", iterates ? "gmres" : "direct").choice({"direct", "gmres"}, "method") == 0;
  if (const auto petsc = table.find("petsc")) settings.petsc = petsc->text();
  table.without_effect(stopping, R"(on the method "direct")");
  if (solver.is_direct) return;
  const Entry tolerance = table.get("tolerance", solver.tolerance);
  solver.tolerance = scope.positive(tolerance);
  if (solver.tolerance >= 1) throw tolerance.must_be("below 1");
  solver.max_iterations =
      scope.integer(table.get("max_iterations", static_cast<double>(solver.max_iterations)), 1);
}

Problem read_implicit(const Entry& root, const Scope& scope, const SharedTransport& transport,
                      const ImplicitMethod& method) {
  const Grid& grid = transport->grid;
  if (method.differencing == Differencing::box) require_nodes(root, grid);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    require_for_scheme(root, grid.axes[axis].points() > 1, "two points along each axis");
  }
  ImplicitSettings settings{method, {}, {}};
  read_sparse_solver(root.table("solver"), scope, grid, settings);

  // The matrix and its incomplete factors, with their indices, and the vectors of GMRES.
  const double components = transport->components();
  Problem problem;
  problem.step_choice = StepChoice::none;
  problem.arrays = components * (40 + 3 * components * (1 + 2 * grid.dimensions));
  problem.build = [transport, settings](const Block& block) {
    return make_implicit_model(block, transport, settings);
  };
  return problem;
}

TransportRow implicit_row(const std::string& name, const ImplicitMethod& method,
                          const std::string& reference) {
  TransportRow row;
  row.name = name;
  row.order = method.theta == 1 ? 1 : 2;
  row.stability = "any step";
  if (method.differencing == Differencing::box) row.dimensions = {1};
  row.reference = reference;
  row.read = [method](const Entry& root, const Scope& scope, const SharedTransport& transport) {
    return read_implicit(root, scope, transport, method);
  };
  row.for_quasilinear = method.differencing != Differencing::upwind;
  row.needs_linear = true;
  return row;
}

TransportRow characteristics_row() {
  TransportRow row;
  row.name = "characteristics";
  row.order = 2;
  row.stability = "any step";
  row.dimensions = {1};
  row.reference = "Massau (1899)";
  row.read = [](const Entry& root, const Scope& /*scope*/, const SharedTransport& transport) {
    require_for_scheme(root, transport->components() == 2, "exactly two fields");
    require_nodes(root, transport->grid);
    return characteristics_problem(transport, root.table("time").find("dt").has_value());
  };
  row.for_advection = false;
  return row;
}

Problem read_advection_stencil(const Entry& root, const Scope& scope,
                               const SharedTransport& transport) {
  StencilEquation equation{.grid = transport->grid,
                           .fields = transport->fields,
                           .velocity = transport->matrices[0][0],
                           .initial = transport->initial[0],
                           .warnings = transport->warnings};
  if (!transport->source.empty()) equation.source = transport->source[0];
  for (const bool is_upper : {false, true}) {
    const std::vector<TransportSide>& parts = transport->sides[is_upper];
    if (parts.empty()) continue;
    const TransportSide& side = parts.front();
    const bool has_value = !side.values.empty() && !transport->uses_fields(side.values[0]);
    require_for_scheme(
        root, parts.size() == 1 && (has_value || side.kind == TransportSide::Kind::outflow),
        "periodic, Dirichlet or outflow sides");
    // As for any other scheme, data count only where the flow enters.
    const double velocity = equation.velocity.expr.constant().value_or(0);
    if (has_value && (is_upper ? velocity < 0 : velocity > 0)) {
      equation.ends[is_upper] = side.values[0];
    }
  }
  return read_stencil(root, scope, equation);
}

}  // namespace

std::vector<TransportRow> implicit_transport_schemes() {
  return {
      implicit_row("implicit-upwind", {Differencing::upwind, 1}, "Richtmyer and Morton (1967)"),
      implicit_row("implicit-central", {Differencing::central, 1}, "Richtmyer and Morton (1967)"),
      implicit_row("crank-nicolson", {Differencing::central, 0.5}, "Crank and Nicolson (1947)"),
      implicit_row("box", {Differencing::box, 0.5}, "Wendroff (1960)"),
      characteristics_row(),
      {stencil_info(), read_advection_stencil, true, false}};
}

}  // namespace courant
