#include "grid/decomposition.hpp"

#include <algorithm>
#include <vector>

#include "base/numbers.hpp"

namespace courant {
namespace {

/// In rising order.
std::vector<int> divisors(int number) {
  std::vector<int> found;
  for (int divisor = 1; divisor <= number / divisor; ++divisor) {
    if (number % divisor != 0) continue;
    found.push_back(divisor);
    if (divisor != number / divisor) found.push_back(number / divisor);
  }
  std::sort(found.begin(), found.end());
  return found;
}

/// The points on all the faces between two ranks.
double cut_area(const Grid& grid, const RankGrid& ranks) {
  const Index3 points = grid.points();
  double area = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const bool wraps = grid.axes[axis].is_periodic() && ranks[axis] > 1;
    const double cuts = wraps ? ranks[axis] : ranks[axis] - 1;
    area += cuts * static_cast<double>(points[(axis + 1) % 3]) *
            static_cast<double>(points[(axis + 2) % 3]);
  }
  return area;
}

}  // namespace

Index part_begin(Index points, int parts, int part) {
  return points / parts * part + std::min<Index>(part, points % parts);
}

bool fits(const Grid& grid, const RankGrid& ranks, Index thinnest) {
  for (int axis = 0; axis < 3; ++axis) {
    if (ranks[axis] == 1) continue;
    if (ranks[axis] < 1) return false;
    if (grid.axes[axis].points() / ranks[axis] < std::max<Index>(thinnest, 1)) return false;
  }
  return true;
}

std::optional<RankGrid> choose_rank_grid(const Grid& grid, int ranks, Index thinnest) {
  std::optional<RankGrid> best;
  double least_area = infinity;
  for (const int along_x : divisors(ranks)) {
    for (const int along_y : divisors(ranks / along_x)) {
      const RankGrid candidate{along_x, along_y, ranks / along_x / along_y};
      const double area = cut_area(grid, candidate);
      if (area < least_area && fits(grid, candidate, thinnest)) {
        least_area = area;
        best = candidate;
      }
    }
  }
  return best;
}

}  // namespace courant
