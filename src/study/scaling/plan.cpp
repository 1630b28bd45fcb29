#include "study/scaling/plan.hpp"

#include <fmt/format.h>

#include "run/planning/plan.hpp"

namespace courant {
namespace {

void check_scalable(const Case& setup, ScalingKind kind) {
  if (setup.ranks) {
    throw bad_input(setup.ranks_place +
                    ": a scaling study arranges the ranks itself.\n  Leave grid.ranks out.");
  }
  if (setup.time.steps == Index{0}) {
    throw bad_input(setup.file + ": time.steps is 0, which leaves nothing to time");
  }
  if (kind == ScalingKind::strong) return;
  const Grid& grid = setup.problem.grid;
  if (setup.problem.region ||
      !(can_lengthen(grid, 0) || can_lengthen(grid, 1) || can_lengthen(grid, 2))) {
    throw bad_input(setup.file +
                    ": --weak lengthens the domain, so it needs a uniform axis that is no angle, "
                    "and no grid.region or grid.mapping");
  }
}

/// The case with its cells and its domain multiplied by the rank grid.
Case lengthened(CaseSource source, const Grid& grid, const ScalingLayout& layout) {
  Names& settings = source.overrides.set;
  std::string cells;
  std::string ranks;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    const int parts = layout.rank_grid[d];
    cells += fmt::format("{},", layout.cells[d]);
    ranks += fmt::format("{},", parts);
    if (parts == 1) continue;
    settings.push_back(fmt::format("grid.{}=[{:.16e},{:.16e}]", axis.name(), axis.min(),
                                   axis.min() + parts * (axis.max() - axis.min())));
  }
  settings.push_back(fmt::format("grid.cells=[{}]", cells));
  settings.push_back(fmt::format("grid.ranks=[{}]", ranks));
  return source.parse();
}

ScalingPoint plan_point(const CaseSource& source, const Case& base, ScalingKind kind, int ranks) {
  const std::optional<ScalingLayout> layout = lay_out_scaling(base.problem, kind, ranks);
  const Case setup =
      kind == ScalingKind::weak ? lengthened(source, base.problem.grid, layout.value()) : base;
  plan_run(setup, ranks);  // If there is no layout, this says what would work.
  return {layout.value(), setup};
}

}  // namespace

std::string scaling_name(ScalingKind kind) { return kind == ScalingKind::weak ? "weak" : "strong"; }

ScalingPlan plan_scaling(CaseSource source, const ScalingOptions& options) {
  source.overrides.set.emplace_back("output.enabled=false");
  ScalingPlan plan{options, source.parse(), {}};
  check_scalable(plan.base, options.kind);
  for (const int ranks : options.ranks) {
    plan.points.push_back(plan_point(source, plan.base, options.kind, ranks));
  }
  return plan;
}

}  // namespace courant
