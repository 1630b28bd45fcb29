// The equation's terms applied to a known solution, by symbolic differentiation.
#pragma once

#include "models/diffusion/terms.hpp"

namespace courant {

/// −div(K grad u) + a·grad u + c u − s for u = `solution`; at r = 0, its limit.
Expr residual_of(const Terms& terms, const Grid& grid, const Expr& solution);

/// The `value` with which `solution` meets `rule`, on `side` or else on the edge of the region.
Expr boundary_value(const Rule& rule, std::optional<Side> side, const Terms& terms,
                    const Grid& grid, const Expr& solution);

}  // namespace courant
