#include "input/averaging/initial_jumps.hpp"

#include <fmt/format.h>

#include "input/averaging/cell_means.hpp"
#include "input/averaging/census.hpp"

namespace courant {
namespace {

double weighted_median(std::vector<Holding> holdings) {
  std::ranges::sort(holdings);
  double rest = 0;
  for (const auto& [value, measure] : holdings) rest += measure / 2;
  for (const auto& [value, measure] : holdings) {
    rest -= measure;
    if (rest <= 0) return value;
  }
  return holdings.back().first;
}

double excess_of(const std::vector<Holding>& holdings, double background) {
  double sum = 0;
  for (const auto& [value, measure] : holdings) sum += std::abs(value - background) * measure;
  return sum;
}

}  // namespace

std::optional<std::string> check_initial_jumps(const Formula& initial, const Grid& grid) {
  constexpr double noticeable = 0.06;
  if (!jumps_in_space(initial.expr, grid)) return std::nullopt;
  const Cells cells(grid, {{}, grid.points()}, {});
  const std::optional<Census> census = take_census(initial.expr, cells);
  if (!census || !std::isfinite(excess_of(census->exact, 0))) return std::nullopt;
  const double background = weighted_median(census->exact);
  const double exact = excess_of(census->exact, background);
  const double sampled = excess_of(census->sampled, background);
  if (!(std::abs(sampled - exact) > noticeable * exact) || exact == 0) return std::nullopt;
  return fmt::format(
      "{} jumps between the grid's points: its departure from the background of {:.3g} integrates "
      "to {:.3g}, but on this grid to {:.3g}.\n  Use more cells there, or put each jump halfway "
      "between two points.",
      initial.origin, background, cells.missing_factor() * exact, cells.missing_factor() * sampled);
}

}  // namespace courant
