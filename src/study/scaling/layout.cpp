#include "study/scaling/layout.hpp"

#include <algorithm>
#include <vector>

namespace courant {
namespace {

/// In falling order.
std::vector<int> prime_factors(int number) {
  std::vector<int> factors;
  for (int factor = 2; factor <= number / factor; ++factor) {
    for (; number % factor == 0; number /= factor) factors.push_back(factor);
  }
  if (number > 1) factors.push_back(number);
  std::reverse(factors.begin(), factors.end());
  return factors;
}

/// Each factor goes to the axis with the fewest ranks; of equals the last, which keeps rows whole.
RankGrid spread_ranks(const Grid& grid, int ranks) {
  RankGrid spread{1, 1, 1};
  for (const int factor : prime_factors(ranks)) {
    int chosen = -1;
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      if (can_lengthen(grid, axis) && (chosen < 0 || spread[axis] <= spread[chosen])) chosen = axis;
    }
    spread.at(chosen) *= factor;
  }
  return spread;
}

}  // namespace

bool can_lengthen(const Grid& grid, int axis) {
  const bool is_angle = grid.coordinates == Coordinates::polar && axis == 1;
  return axis < grid.dimensions && grid.axes[axis].is_uniform() && !grid.is_mapped() && !is_angle;
}

std::optional<ScalingLayout> lay_out_scaling(const Problem& problem, ScalingKind kind, int ranks) {
  const Grid& grid = problem.grid;
  const bool is_weak = kind == ScalingKind::weak;
  const std::optional<RankGrid> rank_grid =
      is_weak ? spread_ranks(grid, ranks) : choose_rank_grid(grid, ranks, problem.ghosts);
  if (!rank_grid) return std::nullopt;

  ScalingLayout layout{.ranks = ranks, .rank_grid = *rank_grid};
  layout.block_cells = grid.cell_count() / (is_weak ? 1 : ranks);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const int parts = layout.rank_grid[axis];
    layout.cells[axis] = grid.axes[axis].cells() * (is_weak ? parts : 1);
    const int faces = parts > 1 && grid.axes[axis].is_periodic() ? 2 : std::min(parts - 1, 2);
    const double thickness = static_cast<double>(layout.cells[axis]) / parts;
    layout.faces += faces;
    layout.face_cells += faces * layout.block_cells / thickness;
  }
  return layout;
}

}  // namespace courant
