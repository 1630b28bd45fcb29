#include "run/planning/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/buffer.hpp"
#include "run/planning/packages.hpp"

namespace courant {
namespace {

/// The most ranks below `ranks` that can share the grid.
int fewer_ranks(const Problem& problem, int ranks) {
  double room = 1;
  for (const Index points : problem.grid.points()) {
    room *= static_cast<double>(std::max<Index>(points / std::max<Index>(problem.ghosts, 1), 1));
  }
  auto fewer = static_cast<int>(std::min<double>(ranks - 1, room));
  while (fewer > 1 && !choose_rank_grid(problem.grid, fewer, problem.ghosts)) --fewer;
  return fewer;
}

/// The end of a message about `grid.ranks`: an arrangement or a number of ranks that would work.
std::string advice(const Problem& problem, int ranks) {
  if (const auto chosen = choose_rank_grid(problem.grid, ranks, problem.ghosts)) {
    return fmt::format("Leave grid.ranks out to get {}.",
                       format_shape(*chosen, problem.grid.dimensions));
  }
  const int fewer = fewer_ranks(problem, ranks);
  return fmt::format("Use more cells, or {} rank{}.", fewer, fewer == 1 ? "" : "s");
}

Error too_small(const Problem& problem, const std::string& place, const std::string& asked,
                int ranks) {
  return bad_input(fmt::format(
      "{}: a grid of {} cells is too small for {} ranks: {} needs blocks {} or more points "
      "thick.\n  {}",
      place, format_cells(problem.grid), asked, in_quotes(problem.scheme), problem.ghosts,
      advice(problem, ranks)));
}

RankGrid arrange_ranks(const Case& setup, int ranks) {
  const Problem& problem = setup.problem;
  if (!setup.ranks) {
    const auto chosen = choose_rank_grid(problem.grid, ranks, problem.ghosts);
    if (!chosen) throw too_small(problem, setup.file, std::to_string(ranks), ranks);
    return *chosen;
  }
  const RankGrid& asked = *setup.ranks;
  const double product = 1.0 * asked[0] * asked[1] * asked[2];
  if (product != ranks) {
    throw bad_input(fmt::format("{}: grid.ranks multiply to {}, but the run has {}.\n  {}",
                                setup.ranks_place, product, ranks, advice(problem, ranks)));
  }
  if (!fits(problem.grid, asked, problem.ghosts)) {
    throw too_small(problem, setup.ranks_place, format_shape(asked, problem.grid.dimensions),
                    ranks);
  }
  return asked;
}

/// The doubles in one array on a block, with its ghosts and the usual padding of its rows.
double array_size(const Problem& problem, const Index3& points) {
  double size = 1;
  for (int axis = 0; axis < problem.grid.dimensions; ++axis) {
    const Index margin = 2 * problem.ghosts + (axis == 0 ? line_doubles : 0);
    size *= static_cast<double>(points[axis]) + static_cast<double>(margin);
  }
  return size;
}

}  // namespace

RunPlan plan_run(const Case& setup, int ranks) {
  const Problem& problem = setup.problem;
  require_packages(setup);
  RunPlan plan;
  plan.ranks = arrange_ranks(setup, ranks);
  for (int axis = 0; axis < 3; ++axis) {
    plan.largest_block[axis] = part_begin(problem.grid.axes[axis].points(), plan.ranks[axis], 1);
  }
  const double copies = setup.time.steady ? static_cast<double>(problem.fields.size()) : 0;
  plan.bytes_per_rank =
      sizeof(double) * (problem.arrays + copies) * array_size(problem, plan.largest_block);
  plan.bytes = plan.bytes_per_rank * ranks;
  return plan;
}

std::string format_shape(const Index3& counts, int dimensions) {
  std::string text = std::to_string(counts[0]);
  for (int axis = 1; axis < dimensions; ++axis) text += fmt::format(" x {}", counts[axis]);
  return text;
}

std::string format_shape(const RankGrid& ranks, int dimensions) {
  return format_shape(Index3{ranks[0], ranks[1], ranks[2]}, dimensions);
}

std::string format_cells(const Grid& grid) {
  const Index3 cells{grid.axes[0].cells(), grid.axes[1].cells(), grid.axes[2].cells()};
  return format_shape(cells, grid.dimensions);
}

}  // namespace courant
