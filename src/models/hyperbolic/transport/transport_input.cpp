#include "models/hyperbolic/transport/transport_input.hpp"

#include <fmt/format.h>

#include <cmath>

#include "input/grid_input.hpp"
#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/formula/finite.hpp"
#include "models/hyperbolic/formula/grid_probe.hpp"
#include "models/hyperbolic/formula/written_case.hpp"

namespace courant {
namespace {

/// Row by row.
std::vector<Formula> read_matrix(const Entry& entry, const Scope& scope, std::size_t size,
                                 const Names& variables) {
  std::vector<Formula> matrix;
  for (const Entry& row : items_of(entry, size, "a row per field")) {
    for (const Entry& item : items_of(row, size, "one per field")) {
      matrix.push_back(scope.formula_of(item, variables));
    }
  }
  return matrix;
}

TransportSide transport_side(const GhostRule& rule, const LawFormulas& law) {
  TransportSide side{TransportSide::Kind::given, rule.where, rule.odd, rule.values};
  if (rule.kind == GhostRule::Kind::copy) side.kind = TransportSide::Kind::outflow;
  if (rule.kind == GhostRule::Kind::mirror) side.kind = TransportSide::Kind::wall;
  if (rule.kind == GhostRule::Kind::exact) side.kind = TransportSide::Kind::exact;
  for (Formula& value : side.values) {
    value.expr = substitute(value.expr, law.state_variables(), law.conserved);
  }
  return side;
}

/// Looks at a sample of the initial state. If that is not finite, the model says so.
void require_real_speeds(const Transport& transport, int axis, const Entry& entry) {
  const GridProbe probe(transport.grid);
  const std::vector<Expr> initial = expressions_of(transport.initial);
  const std::vector<Formula>& matrix = transport.matrices[axis];
  const auto states = probe.values(initial, 0);
  const auto matrices =
      probe.values(substitute(expressions_of(matrix), transport.fields, initial), 0);
  for (std::size_t point = 0; point < matrices.size(); ++point) {
    const std::vector<double>& values = matrices[point];
    if (point > 0 && values == matrices[point - 1]) continue;
    if (!are_all_finite(states[point])) continue;
    for (std::size_t n = 0; n < values.size(); ++n) {
      if (std::isfinite(values[n])) continue;
      throw not_finite_at(matrix[n].origin, values[n], probe.describe(point, matrix[n].expr));
    }
    const std::string defect = Eigensystem(values).defect;
    if (defect.empty()) continue;
    throw entry.error(fmt::format("the system is not hyperbolic at {}: {} {}",
                                  probe.describe(point), entry.path(), defect));
  }
}

}  // namespace

WrittenLaw as_written_law(const Transport& transport) {
  WrittenLaw law{transport.fields, {}};
  for (int axis = 0; axis < transport.grid.dimensions; ++axis) {
    law.flux[axis].assign(law.fields.size(), {0, transport.matrices[axis].front().origin});
    law.matrix[axis] = expressions_of(transport.matrices[axis]);
  }
  return law;
}

TransportCase read_transport(const Entry& root, Scope& scope, TransportForm form) {
  const bool is_advection = form == TransportForm::advection;
  const std::string name = is_advection ? "advection" : "a quasilinear system";
  const Entry equation = root.table("equation");
  const auto transport = std::make_shared<Transport>();
  Grid& grid = transport->grid;
  Names& fields = transport->fields;
  require_cartesian_box(root.table("grid"), name);
  grid = read_grid(root.table("grid"), scope, Centering::node);
  fields = is_advection ? Names{"u"} : read_field_names(equation, grid, most_fields);
  scope.bind(grid, fields);

  equation.without_effect({"velocity", "fields", "matrix", "flux"}, "on " + name);
  const std::vector<Entry> axes =
      items_of(equation.require(is_advection ? "velocity" : "matrix"), grid.dimensions,
               is_advection ? "one per axis" : "a matrix, as a list of rows, per axis");
  const Names variables = joined(place_and_time(grid), is_advection ? Names() : fields);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    transport->matrices[axis] = read_matrix(axes[axis], scope, fields.size(), variables);
  }

  const WrittenLaw written = as_written_law(*transport);
  const WrittenCase given = read_written_case(root, scope, written, grid);
  transport->source = given.settings->source;
  transport->initial = given.settings->initial;
  transport->warnings = given.settings->warnings;
  const LawFormulas symbols = formulas_of(written, {});
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    for (const GhostRule& rule : given.settings->sides[number]) {
      transport->sides[number].push_back(transport_side(rule, symbols));
    }
  }
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    require_real_speeds(*transport, axis, axes[axis]);
  }
  return {transport, given.exact};
}

}  // namespace courant
