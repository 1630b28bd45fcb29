#include "models/hyperbolic/transport/catalogue.hpp"

#include <fmt/format.h>

#include "models/common/options.hpp"
#include "models/hyperbolic/part_areas.hpp"
#include "models/hyperbolic/transport/transport_input.hpp"

namespace courant {
namespace {

/// The default comes first.
std::vector<TransportRow> transport_rows(TransportForm form) {
  std::vector<TransportRow> rows =
      joined(explicit_transport_schemes(), implicit_transport_schemes());
  std::erase_if(rows, [&](const TransportRow& row) {
    return !(form == TransportForm::advection ? row.for_advection : row.for_quasilinear);
  });
  return rows;
}

std::vector<SchemeInfo> transport_schemes(TransportForm form) {
  const std::vector<TransportRow> rows = transport_rows(form);
  return {rows.begin(), rows.end()};
}

std::vector<Forcing> transport_forcing(const Transport& transport) {
  std::vector<Forcing> forcing;
  for (const Formula& term : transport.source) forcing.push_back({term});
  for (const std::vector<Formula>& matrix : transport.matrices) {
    for (const Formula& entry : matrix) forcing.push_back({entry});
  }
  for (int side = 0; side < 6; ++side) {
    for (const TransportSide& part : transport.sides[side]) {
      if (part.where) forcing.push_back({*part.where, Side::numbered(side)});
      for (const Formula& value : part.values) forcing.push_back({value, Side::numbered(side)});
    }
  }
  return forcing;
}

Problem read_transport_problem(const Entry& root, Scope& scope, TransportForm form) {
  const TransportCase given = read_transport(root, scope, form);
  const Transport& transport = *given.transport;
  const Entry table = root.table("scheme");
  const std::vector<TransportRow> rows = transport_rows(form);
  const TransportRow& row = choose_scheme(table, rows);
  if (std::ranges::count(row.dimensions, transport.grid.dimensions) == 0) {
    throw table.require("name").error(fmt::format("{} is not offered in {}D.\n  Use {}.",
                                                  in_quotes(row.name), transport.grid.dimensions,
                                                  in_quotes(rows.front().name)));
  }
  if (row.needs_linear && !transport.is_linear()) {
    throw table.require("name").error(
        in_quotes(row.name) +
        " is for linear systems, but equation.matrix uses the fields.\n  Use \"lax-wendroff\".");
  }
  Problem problem = row.read(root, scope, given.transport);
  problem.scheme = row.name;
  problem.grid = transport.grid;
  problem.fields = transport.fields;
  problem.totals = transport.fields;
  problem.exact = given.exact;
  problem.forcing = transport_forcing(transport);
  problem.warnings = joined(problem.warnings, part_area_warnings(transport.sides, transport.grid,
                                                                 end_time_of(root, scope)));
  return problem;
}

}  // namespace

Problem read_advection(const Entry& root, Scope& scope) {
  return read_transport_problem(root, scope, TransportForm::advection);
}

std::vector<SchemeInfo> advection_schemes() { return transport_schemes(TransportForm::advection); }

Problem read_quasilinear(const Entry& root, Scope& scope) {
  return read_transport_problem(root, scope, TransportForm::quasilinear);
}

std::vector<SchemeInfo> quasilinear_schemes() {
  return transport_schemes(TransportForm::quasilinear);
}

}  // namespace courant
