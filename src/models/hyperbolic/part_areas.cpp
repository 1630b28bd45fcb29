#include "models/hyperbolic/part_areas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/averaging/cell_means.hpp"
#include "input/averaging/census.hpp"

namespace courant {
namespace {

/// Of a side's area.
struct PartShare {
  double error() const { return exact > 1e-12 ? std::abs(sampled / exact - 1) : 0; }

  double exact = 0;
  double sampled = 0;
};

/// The number of the part that holds at a point.
Expr part_number(const std::vector<Formula>& conditions) {
  Expr number = static_cast<double>(conditions.size());
  for (std::size_t n = conditions.size(); n-- > 0;) {
    number = choose(conditions[n].expr, static_cast<double>(n), number);
  }
  return number;
}

/// Parts that change are averaged over the run.
std::vector<PartShare> part_shares(const std::vector<Formula>& conditions, const Grid& grid,
                                   Side side, double end_time) {
  const Expr number = part_number(conditions);
  std::vector<PartShare> shares(conditions.size() + 1);
  const auto counts_cells = [&](const char* index) { return number.depends_on(index); };
  if (std::ranges::any_of(index_variables, counts_cells)) return shares;
  Cells faces(grid, Box{{}, grid.points()}.with(side.axis, 0, 1), {});
  faces.side = side;
  const int moments = number.depends_on("t") ? 13 : 1;
  const double whole = moments * faces.measure(faces.extent_of(faces.box));
  for (int moment = 0; moment < moments; ++moment) {
    const Expr now = number.substitute({{"t", end_time * (moment + 0.5) / moments}});
    const std::optional<Census> census = take_census(now, faces);
    if (!census) continue;
    for (const auto& [part, area] : census->exact) {
      if (part >= 0) shares[static_cast<std::size_t>(part)].exact += area / whole;
    }
    for (const auto& [part, area] : census->sampled) {
      if (part >= 0) shares[static_cast<std::size_t>(part)].sampled += area / whole;
    }
  }
  return shares;
}

}  // namespace

std::optional<double> end_time_of(const Entry& root, const Scope& scope) {
  const std::optional<Entry> end = root.table("time").find("end");
  return end ? std::optional(scope.number(*end)) : std::nullopt;
}

std::optional<std::string> part_area_warning(const std::vector<Formula>& conditions,
                                             const Grid& grid, Side side, double end_time) {
  if (conditions.empty() || grid.dimensions == 1) return std::nullopt;
  const std::vector<PartShare> shares = part_shares(conditions, grid, side, end_time);
  const auto worst = std::ranges::max_element(shares, {}, &PartShare::error);
  if (worst->error() <= 0.05) return std::nullopt;
  const auto part = static_cast<std::size_t>(worst - shares.begin());
  const std::string outcome =
      worst->sampled == 0
          ? "no face has its centre there, so it has no effect"
          : fmt::format("the faces with their centres there make {:.3g} %: it is {:.0f} % too {}",
                        100 * worst->sampled, 100 * worst->error(),
                        worst->sampled > worst->exact ? "large" : "small");
  return fmt::format(
      "{} {} {:.3g} % of {}, but {}.\n  Choose the cells so that the part's edges lie between "
      "them, or use more cells there.",
      conditions[std::min(part, conditions.size() - 1)].origin,
      part < conditions.size() ? "chooses" : "leaves", 100 * worst->exact, grid.side_name(side),
      outcome);
}

}  // namespace courant
