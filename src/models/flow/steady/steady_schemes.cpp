#include <fmt/format.h>

#include "models/diffusion/solver_input.hpp"
#include "models/flow/flow_scheme.hpp"
#include "models/flow/steady/steady_model.hpp"

namespace courant {
namespace {

/// Most of Newton's are the Jacobians, their incomplete factors and the Krylov vectors.
constexpr double newton_flow_arrays = 250;
constexpr double factored_flow_arrays = 700;
constexpr double picard_flow_arrays = 16;

Error unfit_for_scheme(const Entry& table, std::string_view key, std::string_view scheme,
                       std::string_view advice) {
  const Entry entry = table.require(key);
  return entry.error(fmt::format("{} = {} does not suit the scheme \"{}\"; {}", entry.path(),
                                 in_quotes(entry.text()), scheme, advice));
}

void read_newton_flow(const Entry& root, const Scope& scope, const FlowSettings& settings,
                      Problem& problem) {
  const Entry table = root.table("solver");
  const SolverSettings solver = read_solver(table, scope, problem.grid, false).linear;
  if (solver.method != Method::multigrid && solver.method != Method::direct) {
    throw unfit_for_scheme(table, "method", "newton", R"(use "multigrid" or "direct")");
  }
  if (solver.multigrid.smoother != Smoother::automatic) {
    throw unfit_for_scheme(table, "smoother", "newton", "it smooths with incomplete factors");
  }
  if (solver.multigrid.injection) {
    throw unfit_for_scheme(table, "restriction", "newton", R"(use "full")");
  }
  problem.arrays = solver.method == Method::direct ? factored_flow_arrays : newton_flow_arrays;
  problem.build_steady = [=](const Block& block) {
    return make_newton_flow(block, settings, solver);
  };
}

FlowRelaxation read_flow_relaxation(const Entry& entry, const Scope& scope) {
  std::vector<double> factors;
  for (const Entry& factor : entry.list(3, "for psi, omega and the wall vorticity")) {
    factors.push_back(scope.positive(factor));
    if (factors.back() >= 2) throw factor.must_be("below 2");
  }
  return {factors[0], factors[1], factors[2]};
}

void read_picard_flow(const Entry& root, const Scope& scope, const FlowSettings& settings,
                      Problem& problem) {
  const Entry scheme = root.table("scheme");
  if (is_doubly_periodic(problem.grid)) {
    throw scheme.require("name").error(
        R"(the scheme "picard" needs a side that is not periodic; use "newton")");
  }
  const std::optional<Entry> given = scheme.find("relaxation");
  const FlowRelaxation relaxation = given
                                        ? read_flow_relaxation(*given, scope)
                                        : default_relaxation(problem.grid, settings.wall_vorticity);
  const Entry table = root.table("solver");
  constexpr double most_iterations = 50000;
  table.get("max_iterations", most_iterations);
  const SolverSettings solver = read_solver(table, scope, problem.grid, false).linear;
  if (solver.method == Method::fmg || solver.method == Method::cg) {
    throw unfit_for_scheme(table, "method", "picard", R"(use "multigrid")");
  }
  problem.arrays = picard_flow_arrays + 2 * solver_arrays(solver, 2);
  problem.build_steady = [=](const Block& block) {
    return make_picard_flow(block, settings, solver, relaxation);
  };
}

}  // namespace

std::vector<FlowScheme> steady_flow_schemes() {
  return {{{.name = "newton",
            .options = {},
            .order = 2,
            .stability = "steady",
            .dimensions = {2},
            .reference = "Knoll and Keyes (2004)"},
           read_newton_flow},
          {{.name = "picard",
            .options = {{"relaxation", {}}},
            .order = 2,
            .stability = "steady",
            .dimensions = {2},
            .reference = "Roache (1972)"},
           read_picard_flow}};
}

}  // namespace courant
