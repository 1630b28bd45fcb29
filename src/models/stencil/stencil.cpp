#include "models/stencil/stencil.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/stencil/stencil_model.hpp"

namespace courant {
namespace {

constexpr std::size_t most_coefficients = 15;

std::vector<Formula> read_level(const Entry& entry, const Scope& scope) {
  const std::vector<Entry> items = entry.list();
  if (items.size() % 2 == 0 || items.size() > most_coefficients) {
    throw entry.error(
        fmt::format("{} has {} coefficients, but needs an odd number, at most {}: the "
                    "middle one belongs to the point itself",
                    entry.path(), items.size(), most_coefficients));
  }
  std::vector<Formula> level;
  level.reserve(items.size());
  for (const Entry& item : items) level.push_back(scope.formula_of(item, {"dt"}));
  return level;
}

Levels<Formula> read_levels(const Entry& table, const Scope& scope) {
  const Entry newer = table.require("new");
  Levels<Formula> levels{read_level(newer, scope), read_level(table.require("old"), scope), {}};
  if (const auto older = table.find("older")) levels.older = read_level(*older, scope);
  if (std::ranges::all_of(levels.newer, &Expr::is_zero, &Formula::expr)) {
    throw newer.error("scheme.new is all zero, so it says nothing of the new level");
  }
  return levels;
}

void require_plain_line(const Entry& root, const StencilEquation& equation) {
  const Grid& grid = equation.grid;
  if (grid.dimensions != 1 || grid.coordinates != Coordinates::cartesian || grid.is_mapped() ||
      !grid.axes[0].is_uniform()) {
    throw scheme_needs(root, "a uniform Cartesian grid in 1D");
  }
  if (!grid.axes[0].is_periodic() && grid.axes[0].centering() != Centering::node) {
    throw scheme_needs(root, R"(grid.centering = "node", or periodic sides)");
  }
  if (equation.fields.size() != 1) throw scheme_needs(root, "a single field");
  if (!equation.source.expr.is_zero()) throw scheme_needs(root, "an equation without a source");
  for (const Formula* formula : {&equation.capacity, &equation.velocity, &equation.diffusivity}) {
    if (!std::isfinite(formula->expr.constant().value_or(NAN))) {
      throw scheme_needs(root, "an equation with constant coefficients");
    }
  }
}

void require_finite_levels(const Levels<Formula>& formulas, double dt) {
  for (const Formula& formula : joined(joined(formulas.newer, formulas.old), formulas.older)) {
    if (std::isfinite(levels_at({{formula}, {}, {}}, dt).newer[0])) continue;
    throw bad_input(fmt::format("{} is not finite for dt = {:g}", formula.origin, dt));
  }
}

/// Tries the scheme on the longest wave that the grid holds, as the equation would move it.
void check_consistency(const Entry& table, double dt, StencilSettings& settings) {
  constexpr double worst_defect = 0.25;
  const Axis& axis = settings.equation.grid.axes[0];
  const double wavenumber = std::numbers::pi / (axis.max() - axis.min());
  const std::complex<double> rate(settings.diffusivity * wavenumber, settings.velocity);
  if (rate == 0.0) return;
  const double defect =
      relative_defect(levels_at(settings.levels, dt), wavenumber * axis.smallest_spacing(),
                      std::exp(-rate * wavenumber * dt));
  if (!(defect > worst_defect)) return;
  settings.equation.warnings.push_back(
      fmt::format("{}: the stencil misses the equation by {:.0f} % on the longest wave; check its "
                  "coefficients against [equation]",
                  table.require("old").place(), 100 * defect));
}

}  // namespace

SchemeInfo stencil_info() {
  return {.name = "stencil",
          .options = {{"new", {}}, {"old", {}}, {"older", {}}},
          .order = 1,
          .stability = "from its own symbol",
          .dimensions = {1},
          .reference = "the user's own; each option is a list of a level's coefficients"};
}

Problem read_stencil(const Entry& root, const Scope& scope, const StencilEquation& equation) {
  require_plain_line(root, equation);
  const Entry table = root.table("scheme");
  const double capacity = *equation.capacity.expr.constant();
  StencilSettings settings{equation, read_levels(table, scope),
                           *equation.velocity.expr.constant() / capacity,
                           *equation.diffusivity.expr.constant() / capacity};

  // A scheme may be stable for several ranges of steps, of which the case's own step picks one.
  const Entry time = root.table("time");
  const std::optional<Entry> step = time.find("dt");
  const std::optional<double> dt = step ? std::optional(scope.positive(*step)) : std::nullopt;
  const double dx = equation.grid.axes[0].smallest_spacing();
  const double rate = std::abs(settings.velocity) / dx + 2 * settings.diffusivity / (dx * dx);
  const double scale = rate > 0 ? 1 / rate : dx;
  require_finite_levels(settings.levels, dt.value_or(scale));
  settings.stable = find_stable_steps(settings.levels, scale, dt);
  if (dt && settings.is_too_short(*dt) && !time.flag("allow_unstable", false)) {
    throw step->error(fmt::format(
        "dt = {} is unstable for \"stencil\" on this grid, which needs a step of at least {:.9g}."
        "\n  Raise it, or set time.allow_unstable = true.",
        *dt, settings.stable.least));
  }
  check_consistency(table, dt.value_or(scale), settings);

  Problem problem;
  problem.ghosts = settings.reach() + 1;
  problem.needs_even_steps = !settings.levels.older.empty() || settings.stable.least > 0;
  problem.arrays = settings.solves() ? 30 + 8 * static_cast<double>(settings.reach()) : 4;
  problem.build = [settings](const Block& block) { return make_stencil_model(block, settings); };
  return problem;
}

}  // namespace courant
