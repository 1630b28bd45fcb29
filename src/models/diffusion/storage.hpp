#pragma once

#include "models/diffusion/terms.hpp"

namespace courant {

/// Whether `formula` varies along all of the grid's axes, so that storing it takes a whole array.
inline bool fills_grid(const Formula& formula, const Terms& terms, const Grid& grid) {
  return terms.region || terms.uses_state(formula) ||
         std::all_of(grid.axes.begin(), grid.axes.begin() + grid.dimensions,
                     [&](const Axis& axis) { return formula.expr.depends_on(axis.name()); });
}

}  // namespace courant
