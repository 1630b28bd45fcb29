// The equation's terms applied to a known solution, by symbolic differentiation.
#pragma once

#include "models/diffusion/terms.hpp"

namespace courant {

/// Expressions for the fields, and for those of their derivatives that formulas use, by name.
using Solution = std::map<std::string, Expr>;

/// m u_t + div(f − K grad u) + a·grad u + c u − s for the `solution`; at r = 0, its limit.
Expr residual_of(const Terms& terms, const Grid& grid, const Solution& solution);

/// The `value` with which `solution` meets `rule`, on `side` or else on the edge of the region.
Expr boundary_value(const Rule& rule, std::optional<Side> side, const Terms& terms,
                    const Grid& grid, const Solution& solution);

}  // namespace courant
