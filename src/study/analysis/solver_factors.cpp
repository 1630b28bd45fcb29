#include "study/analysis/solver_factors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "formula/parse.hpp"
#include "input/sampler.hpp"
#include "linear/classical/iteration.hpp"
#include "linear/multigrid/suitability.hpp"
#include "models/catalogue/traits.hpp"
#include "models/elliptic/elliptic_model.hpp"
#include "run/planning/plan.hpp"
#include "study/analysis/small_grid.hpp"
#include "study/analysis/two_grid.hpp"
#include "study/or_null.hpp"

namespace courant {
namespace {

Index3 middle_point(const Grid& grid) {
  const Index3 points = grid.points();
  return {points[0] / 2, points[1] / 2, points[2] / 2};
}

/// The constant that a nonlinear problem is linearised about. K(0) often vanishes.
double linearisation_level(const EllipticSettings& settings, const Block& block) {
  const Terms& terms = settings.terms;
  if (!settings.first_guess) return terms.uses_field(terms.diffusivity[0]) ? 1 : 0;
  const auto [i, j, k] = middle_point(block.grid());
  Sampler sampler({*settings.first_guess}, Lattice(block, {{i, j, k}, {i + 1, j + 1, k + 1}}));
  sampler.evaluate(j, k);
  return *sampler.values(0);
}

/// The operator of some terms on a small grid, about a constant.
struct SmallOperator {
  SmallOperator(const Grid& grid, const Terms& terms, double level, Linearization linearization)
      : block(whole_block(grid)), equations(block, terms), state(equations.layout()), a(block) {
    for_each_point(block.box(), [&](const Index3& point) { state[point] = level; });
    a = equations.stencil(0, &state, linearization);
    coarse = equations.rediscretization(0, &state, linearization);
  }

  Block block;
  Discretization equations;
  Field state;
  Stencil a;
  Rediscretization coarse;
};

Grid thinned_for_iteration(Grid grid) {
  for (Axis& axis : grid.axes) axis = thinned(axis, grid.dimensions < 3 ? 64 : 16);
  return grid;
}

/// A periodic Cartesian grid with the spacings that `grid` has at `point`.
Grid periodic_grid_at(const Grid& grid, const Index3& point) {
  constexpr std::array<Index, 3> cells_for{128, 48, 12};
  const Index cells = cells_for[grid.dimensions - 1];
  Grid periodic;
  periodic.dimensions = grid.dimensions;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    double spacing = axis.width(point[d]);
    if (d == 1 && grid.coordinates == Coordinates::polar) {
      spacing *= grid.axes[0].position(point[0]);
    }
    periodic.axes[d] =
        Axis(axis.name(), cells, axis.centering(), 0, spacing * static_cast<double>(cells));
    periodic.axes[d].make_periodic();
  }
  return periodic;
}

Terms terms_frozen_at(Terms terms, const Grid& grid, const Index3& point) {
  std::map<std::string, Expr> values;
  for (int d = 0; d < grid.dimensions; ++d) {
    values[grid.axes[d].name()] = grid.axes[d].position(point[d]);
    values[std::string(index_variables[d])] = static_cast<double>(point[d]);
  }
  const auto freeze = [&](Formula& formula) { formula.expr = formula.expr.substitute(values); };
  std::ranges::for_each(terms.diffusivity, freeze);
  std::ranges::for_each(terms.velocity, freeze);
  freeze(terms.reaction);
  if (!terms.uses_field(terms.source)) terms.source = {};
  freeze(terms.source);
  terms.sides = {};
  terms.region.reset();
  terms.region_rules.clear();
  return terms;
}

/// The smoother is chosen for the `whole` domain, as a run chooses it.
void measure_cycle(const SmallOperator& frozen, const Stencil& whole,
                   const SolverSettings& settings, SolverFactors& factors) {
  Profile profile = profile_of(whole);
  MultigridSettings cycle = settings.multigrid;
  cycle.smoother = choose_smoother(whole, profile, cycle.smoother);
  Hierarchy levels(frozen.a, frozen.coarse, cycle);
  if (levels.levels().empty()) {
    factors.notes.emplace_back("The reaction is too negative for a coarser grid to be of use.");
    return;
  }
  const TwoGridFactors measured = measure_two_grid(levels.levels().front(), cycle.pre, cycle.post);
  constexpr std::array smoothers{"", "red-black", "Jacobi", "zebra"};
  factors.method += fmt::format(", {} + {} {} sweeps", cycle.pre, cycle.post,
                                smoothers[static_cast<std::size_t>(cycle.smoother)]);
  factors.smoothing = measured.smoothing;
  factors.two_grid = measured.two_grid;
  // Thinning overstates convection and stretching, but not a jump.
  if (!whole.is_symmetric) profile.imbalance = profile_of(frozen.a).imbalance;
  if (settings.multigrid == MultigridSettings{} && !suits_geometric(whole, profile)) {
    factors.notes.emplace_back(
        "Geometric cycles do not suit this problem as a whole; a run may use algebraic ones.");
  }
}

/// Iterates on a random error with no right side, and takes the rate over the second half.
void measure_iteration(const Stencil& a, const SolverSettings& settings, SolverFactors& factors) {
  constexpr std::size_t most_iterations = 3000;
  const auto iteration = settings.method == Method::adi ? make_adi(a, settings.parameters)
                                                        : make_relaxation(a, settings);
  const Field zero = a.make_vector();
  Field error = a.make_vector();
  Field work = a.make_vector();
  std::minstd_rand random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the report must not vary.
  for_each_point(a.unknowns, [&](const Index3& point) {
    if (a.fixed[point] == 0) error[point] = std::uniform_real_distribution<>()(random);
  });
  // A singular problem keeps its constant, and the rounding errors of that.
  const double least_fall = a.is_singular ? 1e-12 : 1e-90;
  iteration->restart();
  std::vector<double> sizes{residual_norms(a, zero, error).whole};
  do {
    iteration->step(zero, error, work, sizes.back());
    sizes.push_back(residual_norms(a, zero, error).whole);
  } while (sizes.size() <= most_iterations && sizes.back() > least_fall * sizes.front() &&
           sizes.back() < 1e90 * sizes.front());
  const std::size_t half = sizes.size() / 2;
  factors.iteration =
      std::pow(sizes.back() / sizes[sizes.size() - 1 - half], 1 / static_cast<double>(half));
  factors.method = iteration->description();
}

SolverFactors factors_of(const EllipticSettings& settings, const Block& thin, const Grid& grid) {
  const SolverSettings& solver = settings.solver.linear;
  const Method method = solver.method;
  SolverFactors factors;
  factors.method = name_of(method);
  if (method == Method::amg || method == Method::direct || method == Method::cg) {
    factors.notes.emplace_back(
        "Factors are measured for geometric multigrid and the classical iterations only.");
    return factors;
  }
  use_petsc(thin.communicator(), "");
  const Terms& terms = settings.terms;
  const double level = terms.is_nonlinear() ? linearisation_level(settings, thin) : 0;
  const auto linearization = settings.solver.nonlinear == NonlinearMethod::picard
                                 ? Linearization::frozen
                                 : Linearization::newton;
  const SmallOperator whole(thin.grid(), terms, level, linearization);
  if (method == Method::multigrid || method == Method::fmg) {
    const Index3 middle = middle_point(grid);
    factors.notes.push_back(
        fmt::format("Coefficients are frozen at {}.", grid.describe_point(middle)));
    const SmallOperator frozen(periodic_grid_at(grid, middle), terms_frozen_at(terms, grid, middle),
                               level, linearization);
    measure_cycle(frozen, whole.a, solver, factors);
  } else {
    measure_iteration(whole.a, solver, factors);
    factors.notes.push_back(fmt::format(
        "Measured with the case's sides on {} cells{}.", format_cells(thin.grid()),
        thin.count() == grid.points() ? "" : "; the case's finer grid will converge more slowly"));
  }
  if (terms.is_nonlinear()) {
    factors.notes.push_back(fmt::format("Linearised about u = {:g}.", level));
  }
  if (settings.scheme.build) {
    factors.notes.emplace_back("This is the second-order solve that preconditions the scheme.");
  }
  if (!solver.petsc.empty()) factors.notes.emplace_back("PETSc's options are left out.");
  return factors;
}

}  // namespace

SolverFactors measure_solver_factors(const Case& setup) {
  const Problem& problem = setup.problem;
  if (!is_elliptic(problem)) {
    throw bad_input(
        fmt::format("{}: analyze takes a case in time or an elliptic one, and this {} "
                    "case is neither",
                    setup.file, in_quotes(problem.equation)));
  }
  const Block thin = whole_block(thinned_for_iteration(problem.grid));
  const auto model = problem.build_steady(thin);
  return factors_of(elliptic_settings_of(*model), thin, problem.grid);
}

std::string SolverFactors::text() const {
  std::string lines = fmt::format("Solver: {}\n", method);
  const auto add = [&](const char* name, const std::optional<double>& factor, const char* unit) {
    if (!factor) return;
    lines += fmt::format("  {:<18}{:.4g} per {}{}\n", name, *factor, unit,
                         *factor > 1 ? ", so some errors grow" : "");
  };
  add("smoothing factor", smoothing, "sweep");
  add("two-grid factor", two_grid, "cycle");
  add("error factor", iteration, "iteration");
  for (const std::string& note : notes) lines += fmt::format("  {}\n", note);
  return lines;
}

Json SolverFactors::json() const {
  return Json::Object{{"method", method},
                      {"smoothing_factor", or_null(smoothing)},
                      {"two_grid_factor", or_null(two_grid)},
                      {"iteration_factor", or_null(iteration)},
                      {"notes", Json::Array(notes.begin(), notes.end())}};
}

}  // namespace courant
