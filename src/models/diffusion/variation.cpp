#include "models/diffusion/variation.hpp"

namespace courant {
namespace {

Varies only(int axis, bool varies = true) {
  Varies result{};
  result[axis] = varies;
  return result;
}

/// Whether a side has nodes whose rows are unlike their neighbours' along every axis.
bool has_odd_nodes(const Terms& terms, const Grid& grid, Side side) {
  const Rules& rules = rules_of(terms, grid, side.number());
  if (rules.empty() || is_all_fixed(terms, grid, side)) return false;
  return grid.axes[side.axis].centering() == Centering::node &&
         (terms.boundary_order == 1 || std::ranges::any_of(rules, is_dirichlet));
}

}  // namespace

bool is_all_fixed(const Terms& terms, const Grid& grid, Side side) {
  const Rules& rules = rules_of(terms, grid, side.number());
  return grid.axes[side.axis].centering() == Centering::node && !rules.empty() &&
         std::ranges::all_of(rules, is_dirichlet);
}

Variation::Variation(const Terms& terms, const Grid& grid) {
  const auto of = [&](const Formula& formula) { return varies_of(formula.expr, grid, terms); };
  if (terms.region) sides = points = {true, grid.dimensions > 1, grid.dimensions > 2};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    Varies& own = couplings[axis];
    const bool feels_radius = grid.coordinates == Coordinates::polar ||
                              (axis == 0 && grid.coordinates != Coordinates::cartesian);
    own = of(terms.diffusivity[axis]) | of(terms.velocity[axis]) | only(0, feels_radius) |
          only(axis, !grid.axes[axis].is_uniform());
    sides = sides | own;
    if (grid.axes[axis].is_periodic()) continue;
    for (const Side side : {Side{axis, false}, Side{axis, true}}) {
      Varies parts{};
      Varies slope{};
      for (const Rule& rule : rules_of(terms, grid, side.number())) {
        if (rule.where) parts = parts | of(*rule.where);
        slope = slope | of(terms.uses_field(rule.value) ? rule.value : rule.coefficient);
        sides = sides | parts | slope | of(rule.value);
      }
      if (!is_all_fixed(terms, grid, side)) own = own | only(axis) | parts | slope;
      if (has_odd_nodes(terms, grid, side)) points = points | only(axis) | parts;
    }
  }
  for (int axis = 0; axis < grid.dimensions; ++axis) couplings[axis] = couplings[axis] | points;
  // The fastest kernels read the couplings along x from a row, which costs next to no memory.
  if (couplings[0] == Varies{}) couplings[0][0] = true;
}

}  // namespace courant
