#include "study/analysis/frozen/freezer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/error.hpp"
#include "formula/parse.hpp"
#include "models/catalogue/catalogue.hpp"
#include "models/catalogue/traits.hpp"
#include "models/diffusion/field_input.hpp"
#include "study/analysis/frozen/local_sampler.hpp"

namespace courant {
namespace {

/// So that a solver's error does not pass for the scheme's.
constexpr double probing_tolerance = 1e-14;

Grid with_cartesian_names(Grid grid) {
  for (int d = 0; d < grid.dimensions; ++d) {
    grid.axes[d] = Axis(std::string(1, "xyz"[d]), 1, Centering::cell, 0, 1);
  }
  return grid;
}

/// As a case file gives it.
std::string axis_entry(const Axis& axis) {
  if (axis.is_uniform()) return fmt::format("[{:.17e}, {:.17e}]", axis.min(), axis.max());
  std::string nodes;
  for (Index i = 0; i <= axis.cells(); ++i) nodes += fmt::format("{:.17e},", axis.edge(i));
  return "{ nodes = [" + nodes + "] }";
}

}  // namespace

Freezer::Freezer(const CaseSource& source)
    : source_(source),
      setup_(source.parse()),
      document_(source.bytes, source.file, source.overrides),
      data_(root().table("data"), std::filesystem::path(source.file).parent_path()),
      unbound_(root().table("parameters"), &data_),
      bound_(unbound_) {
  read_problem(root(), bound_);
  data_.fit({setup_.problem.grid, !setup_.problem.region});
}

Problem Freezer::freeze(const LocalData& data, const FrozenGrid& grid,
                        const Names& settings) const {
  const std::string step = setup_.time.dt ? fmt::format(", dt = {}", *setup_.time.dt) : "";
  Names tables{"grid = " + grid_table(data, grid),   "initial = " + initial_table(data),
               "solver = " + solver_table(),         "time = { allow_unstable = true" + step + " }",
               R"(boundary = { all = "periodic" })", "exact = {}",
               "equation.manufactured = false"};
  // Without the slope of pressure that balances it, gravity would make sound grow.
  if (root().table("equation").find("gravity")) {
    std::string zeros;
    for (int d = 0; d < setup_.problem.grid.dimensions; ++d) zeros += "0,";
    tables.push_back("equation.gravity = [" + zeros + "]");
  }
  // What this flux adds to HLLC depends on the ratio of two jumps, so the responses to impulses do
  // not add up. It only damps, and no more than HLL, whose limit is the same.
  if (const auto flux = root().table("scheme").find("flux");
      flux && flux->is_text() && canonical_name(flux->text()) == canonical_name("hllc-damped")) {
    tables.emplace_back(R"(scheme.flux = "hllc")");
  }
  if (const auto source = root().table("equation").find("source")) {
    tables.push_back("equation.source = " + balanced_source(*source, data));
  }
  return read(joined(tables, settings), fixed_names(data, grid.refinement));
}

Problem Freezer::coarsened(Index cells) const {
  const Grid& grid = setup_.problem.grid;
  std::string counts;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    const auto entry = root().table("grid").find(axis.name());
    const bool is_listed = entry && entry->is_table() && entry->find("nodes");
    counts += fmt::format("{},", is_listed ? axis.cells() : std::min(cells, axis.cells()));
  }
  return read({"grid.cells = [" + counts + "]"}, {});
}

Problem Freezer::confined_to(const Grid& part) const {
  Names settings;
  std::string counts;
  for (int d = 0; d < part.dimensions; ++d) {
    settings.push_back(fmt::format("grid.{} = {}", part.axes[d].name(), axis_entry(part.axes[d])));
    counts += fmt::format("{},", part.axes[d].cells());
  }
  settings.push_back("grid.cells = [" + counts + "]");
  try {
    return read(settings, {});
  } catch (const Error&) {
    Problem problem = setup_.problem;  // not every part makes a valid case of its own
    problem.grid = part;
    return problem;
  }
}

Problem Freezer::read(const Names& settings, const std::map<std::string, Expr>& fixed) const {
  const Overrides overrides{joined(source_.overrides.set, settings), source_.overrides.unset};
  const Document document(source_.bytes, source_.file, overrides);
  Scope scope = unbound_;
  scope.freeze(setup_.problem.grid, fixed);
  return read_problem(document.root(), scope);
}

std::map<std::string, Expr> Freezer::fixed_names(const LocalData& data, double refinement) const {
  const Problem& problem = setup_.problem;
  const Grid& grid = problem.grid;
  const Position position = position_of(grid, data.index);
  std::map<std::string, Expr> fixed{{"t", 0}};
  for (int d = 0; d < 3; ++d) fixed.emplace(index_variables[d], static_cast<double>(data.index[d]));
  for (int d = 0; d < grid.dimensions; ++d) {
    fixed.emplace(grid.axes[d].name(), position[d]);
    fixed.emplace('d' + grid.axes[d].name(), grid.axes[d].smallest_spacing() / refinement);
  }
  // The frozen state is flat, so a formula adds the slope that is really there.
  const Names written = slope_names(problem.fields, grid);
  const Names frozen = slope_names(problem.fields, with_cartesian_names(grid));
  for (std::size_t n = 0; n < data.slopes.size(); ++n) {
    fixed.emplace(written[n], Expr::variable(frozen[n]) + data.slopes[n]);
  }
  return fixed;
}

std::string Freezer::grid_table(const LocalData& data, const FrozenGrid& grid) const {
  const Problem& problem = setup_.problem;
  const Index fewest = is_incompressible_flow(problem) ? 4 : 2;
  const Index thinnest =
      has_dense_step(problem) ? 1 : std::max(fewest, problem.ghosts + problem.ghosts % 2);
  std::string axes;
  std::string counts;
  for (int d = 0; d < problem.grid.dimensions; ++d) {
    const Index cells = std::max(grid.points[d], thinnest);
    const double length = static_cast<double>(cells) * data.spacing[d] / grid.refinement;
    axes += fmt::format("{} = [0, {:.17e}], ", "xyz"[d], length);
    counts += fmt::format("{},", cells);
  }
  const bool has_nodes = problem.grid.axes[0].centering() == Centering::node;
  return fmt::format(R"({{ {}cells = [{}], centering = "{}" }})", axes, counts,
                     has_nodes ? "node" : "cell");
}

std::string Freezer::initial_table(const LocalData& data) const {
  const Problem& problem = setup_.problem;
  std::string values;
  for (std::size_t field = 0; field < problem.fields.size(); ++field) {
    const std::string& name = problem.fields[field];
    const bool follows = is_incompressible_flow(problem) && name != "u" && name != "v";
    if (follows) continue;
    values += fmt::format("{}{} = {:.17e}", values.empty() ? "" : ", ", name, data.values[field]);
  }
  return "{ " + values + " }";
}

/// The source less its value at the frozen state, which would otherwise drift within a step.
std::string Freezer::balanced_source(const Entry& source, const LocalData& data) const {
  if (source.is_number()) return "0";
  if (source.is_list()) {
    std::string items;
    for (const Entry& item : source.list()) items += balanced_source(item, data) + ",";
    return "[" + items + "]";
  }
  const Problem& problem = setup_.problem;
  const Names variables = joined(joined(problem.fields, slope_names(problem.fields, problem.grid)),
                                 curvature_names(problem.fields, problem.grid));
  std::vector<double> state = joined(data.values, data.slopes);
  state.resize(variables.size());
  std::map<std::string, Expr> fixed = fixed_names(data, 1);
  for (std::size_t n = 0; n < variables.size(); ++n) fixed[variables[n]] = state[n];
  const Expr value = bound_.formula(source, variables).expr.substitute(fixed);
  const double offset = value.constant().value_or(0);
  std::string text = source.text();
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::isspace(letter) != 0; }, ' ');
  return fmt::format("'({}) - ({:.17e})'", text, std::isfinite(offset) ? offset : 0);
}

/// How equations are solved is no part of a scheme, but how they are linearised is.
std::string Freezer::solver_table() const {
  const auto nonlinear = root().table("solver").find("nonlinear");
  return fmt::format("{{ tolerance = {}{} }}", probing_tolerance,
                     nonlinear ? ", nonlinear = " + in_quotes(nonlinear->text()) : "");
}

}  // namespace courant
