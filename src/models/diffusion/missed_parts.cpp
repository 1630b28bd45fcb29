#include "models/diffusion/missed_parts.hpp"

#include <fmt/format.h>

#include "formula/parse.hpp"
#include "input/averaging/cell_means.hpp"
#include "input/averaging/census.hpp"
#include "models/diffusion/conditions.hpp"

namespace courant {
namespace {

bool is_missed(const Expr& holds, const Grid& grid, Side side) {
  if (!jumps_in_space(holds, grid)) return false;
  Cells faces(grid, Box{{}, grid.points()}.with(side.axis, 0, 1), {});
  faces.side = side;
  const std::optional<Census> census = take_census(holds, faces);
  const auto is_held = [](const Holding& holding) { return holding.first == 1; };
  return census && std::ranges::any_of(census->exact, is_held) &&
         std::ranges::none_of(census->sampled, is_held);
}

}  // namespace

Names missed_part_warnings(const Terms& terms, const Grid& grid) {
  Names warnings;
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    const Rules& rules = rules_of(terms, grid, number);
    for (const Rule& rule : rules) {
      const Expr holds = by_rule(rules, [&](const Rule& part) { return &part == &rule ? 1 : 0; });
      if (!is_dirichlet(rule) || holds.depends_on(index_variables[0]) ||
          !is_missed(holds, grid, Side::numbered(number))) {
        continue;
      }
      warnings.push_back(fmt::format(
          "{} has no effect, as its part of {} lies between the grid's points.\n  Use more cells "
          "there.",
          rule.value.origin, grid.side_name(Side::numbered(number))));
    }
  }
  return warnings;
}

}  // namespace courant
