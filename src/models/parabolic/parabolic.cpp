#include "models/parabolic/parabolic.hpp"

#include <fmt/format.h>

#include "input/grid_input.hpp"
#include "models/common/options.hpp"
#include "models/diffusion/field_input.hpp"
#include "models/diffusion/forcing.hpp"
#include "models/diffusion/missed_parts.hpp"
#include "models/diffusion/storage.hpp"
#include "models/diffusion/terms_input.hpp"
#include "models/parabolic/flux/flux_input.hpp"
#include "models/parabolic/flux/flux_term.hpp"
#include "models/parabolic/flux/smearing.hpp"
#include "models/parabolic/parabolic_model.hpp"
#include "models/parabolic/ramped_terms.hpp"
#include "models/parabolic/shared_options.hpp"
#include "models/stencil/stencil.hpp"

namespace courant {
namespace {

constexpr std::size_t most_fields = 64;

Names derivative_names(const Names& fields, const Grid& grid) {
  return joined(slope_names(fields, grid), curvature_names(fields, grid));
}

std::vector<Formula> read_initial(const Entry& table, const Scope& scope, const Problem& problem) {
  const FieldFormulas given = read_field_formulas(table, scope, problem.fields);
  std::vector<Formula> initial;
  for (std::size_t field = 0; field < given.size(); ++field) {
    const std::string& name = problem.fields[field];
    if (!given[field] && !problem.exact[field]) {
      throw table.missing(
          {name}, fmt::format("the initial state needs {}; give it in [initial] or [exact]", name));
    }
    initial.push_back(given[field] ? *given[field] : *problem.exact[field]);
  }
  return initial;
}

/// The default comes first.
std::vector<TimeSchemeRow> time_scheme_rows() {
  std::vector<TimeSchemeRow> rows;
  for (const auto family :
       {implicit_schemes, explicit_schemes, compact_schemes, adi_schemes, precise_schemes}) {
    rows = joined(std::move(rows), family());
  }
  std::stable_partition(rows.begin(), rows.end(),
                        [](const SchemeInfo& row) { return row.name == "tr-bdf2"; });
  for (TimeSchemeRow& row : rows) row.options = joined(row.options, shared_options_of(row));
  rows.push_back({stencil_info(), nullptr});  // it has a model of its own
  return rows;
}

Problem read_diffusion_stencil(const Entry& root, const Scope& scope, Problem problem,
                               const ParabolicSettings& settings) {
  const Terms& terms = settings.terms.front();
  if (terms.region || has_any_flux(terms)) {
    throw scheme_needs(root, "a case without grid.region or equation.flux");
  }
  StencilEquation equation{problem.grid,       problem.fields,       terms.capacity,
                           terms.velocity[0],  terms.diffusivity[0], terms.source,
                           settings.initial[0]};
  for (int side = 0; side < 2 && !problem.grid.axes[0].is_periodic(); ++side) {
    const Rules& rules = terms.sides[side];
    if (rules.size() != 1 || rules[0].type != RuleType::dirichlet) {
      throw scheme_needs(root, "periodic or Dirichlet sides");
    }
    equation.ends[side] = rules[0].value;
  }
  Problem stencil = read_stencil(root, scope, equation);
  stencil.scheme = stencil_info().name;
  stencil.grid = std::move(problem.grid);
  stencil.fields = stencil.totals = problem.fields;
  stencil.exact = std::move(problem.exact);
  stencil.forcing = std::move(problem.forcing);
  return stencil;
}

SchemePlan read_plan(const TimeSchemeRow& row, const SchemeRequest& request) {
  if (std::ranges::count(row.dimensions, request.grid.dimensions) == 0) {
    Names suited;
    for (const int dimensions : row.dimensions) suited.push_back(fmt::format("{}D", dimensions));
    throw request.unsuited(fmt::format("is for {}, and this grid is {}D", join_words(suited, "and"),
                                       request.grid.dimensions));
  }
  if (request.terms.front().convection == Convection::modified_central &&
      !takes_modified_central(row)) {
    throw request.unsuited(
        R"(does not suit "modified-central", which cancels the error of a forward step)",
        R"("explicit", or convection = "central")");
  }
  SchemePlan plan = row.read(request);
  if (plan.capacity == CapacityForm::pointwise) request.refuse_peaks();
  return plan;
}

/// None for a run towards a steady state, where the exponential scheme is at its best.
Names smearing_warnings(const Entry& root, const Scope& scope, const Grid& grid,
                        const ParabolicSettings& settings) {
  const Entry time = root.table("time");
  const std::optional<Entry> end = time.find("end");
  for (std::size_t n = 0; end && !time.find("steady") && n < settings.terms.size(); ++n) {
    const auto warning =
        check_smearing(settings.terms[n], settings.initial[n], grid, scope.number(*end));
    if (warning) return {*warning};
  }
  return {};
}

Names open_edge_warnings(const Terms& terms) {
  const auto is_open = [](const Rule& rule) {
    return rule.type != RuleType::dirichlet && !rule.inflow;
  };
  if (!terms.region || !has_any_flux(terms) || std::ranges::none_of(terms.region_rules, is_open)) {
    return {};
  }
  return {fmt::format(
      "equation.flux carries {} through the edge of grid.region, and is not conservative in the "
      "cells that it cuts.\n  If nothing is to cross the edge, make it \"closed\".",
      terms.field)};
}

/// For the schemes that iterate. A fixed step has the ramps of the default tolerance.
void ramp_for_steps(const Entry& time, const Scope& scope, const Grid& grid,
                    ParabolicSettings& settings) {
  if (settings.scheme.capacity != CapacityForm::integral) return;
  const auto number = [&](std::string_view key, double otherwise) {
    const std::optional<Entry> entry = time.find(key);
    return entry ? scope.number(*entry) : otherwise;
  };
  const bool is_controlled =
      settings.scheme.step_choice == StepChoice::adaptive && !time.find("dt");
  ramp_jumps(settings, grid, is_controlled ? number("tolerance", 1e-5) : 1e-5, number("end", 1));
}

/// u, b, the scheme's own arrays, and the coefficients that fill the grid.
double count_arrays(const ParabolicSettings& settings, const Grid& grid) {
  // Fluxes are taken at a copy of every field.
  const bool copies_fields = std::ranges::any_of(settings.terms, has_any_flux);
  double arrays = 0;
  for (const Terms& terms : settings.terms) {
    const auto varies = [&](const Formula& formula) { return fills_grid(formula, terms, grid); };
    arrays += 2 + settings.scheme.arrays + (varies(terms.capacity) ? 1 : 0);
    if (terms.is_coupled()) arrays += 1;
    if (settings.scheme.capacity == CapacityForm::integral && terms.uses_field(terms.capacity)) {
      arrays += 5;
    }
    if (copies_fields) arrays += 1;
    if (has_any_flux(terms)) arrays += 1;  // the diagonal
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      const std::array formulas{terms.diffusivity[axis], terms.velocity[axis]};
      if (has_flux(terms, axis) || std::ranges::any_of(formulas, varies)) arrays += 2;
    }
  }
  return arrays;
}

}  // namespace

Problem read_parabolic(const Entry& root, Scope& scope) {
  Problem problem;
  Grid& grid = problem.grid;
  grid = read_grid(root.table("grid"), scope, Centering::node);
  problem.fields = problem.totals =
      read_field_names(root.table("equation"), grid, most_fields, derivative_names);
  scope.bind(grid, joined(problem.fields, derivative_names(problem.fields, grid)));
  problem.exact = read_field_formulas(root.table("exact"), scope, problem.fields);

  ParabolicSettings settings;
  settings.terms = read_terms_in_time(root, scope, grid, problem.fields, problem.exact);
  settings.initial = read_initial(root.table("initial"), scope, problem);
  problem.forcing = forcing_of(settings.terms);

  const Entry table = root.table("scheme");
  const std::vector<TimeSchemeRow> rows = time_scheme_rows();
  const TimeSchemeRow& row = choose_scheme(table, rows);
  const Entry solver = root.table("solver");
  solver.without_effect({"method", "nonlinear", "tolerance", "max_iterations", "petsc", "cycle",
                         "smoother", "pre", "post", "restriction", "omega", "parameters"},
                        "on the scheme " + in_quotes(row.name));
  if (row.read == nullptr) return read_diffusion_stencil(root, scope, problem, settings);
  if (!table.find("convection")) problem.warnings = smearing_warnings(root, scope, grid, settings);
  for (const Terms& terms : settings.terms) {
    problem.warnings = joined(problem.warnings, missed_part_warnings(terms, grid));
    problem.warnings = joined(problem.warnings, open_edge_warnings(terms));
  }
  read_space_options(table, scope, settings.terms);
  read_flux_options(table, scope, settings.terms);
  settings.scheme = read_plan(row, {table, solver, scope, grid, settings.terms, row.name});
  ramp_for_steps(root.table("time"), scope, grid, settings);

  problem.scheme = row.name;
  problem.region = settings.terms.front().region;
  problem.step_choice = settings.scheme.step_choice;
  problem.ghosts = settings.scheme.ghosts;
  problem.arrays = count_arrays(settings, grid);
  problem.build = [settings](const Block& block) { return make_parabolic_model(block, settings); };
  return problem;
}

std::vector<SchemeInfo> parabolic_schemes() {
  const std::vector<TimeSchemeRow> rows = time_scheme_rows();
  return {rows.begin(), rows.end()};
}

}  // namespace courant
