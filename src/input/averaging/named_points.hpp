#pragma once

#include "formula/rewriter.hpp"
#include "grid/grid.hpp"

namespace courant {

/// Pins those conditions (see formula/jumps.hpp) that pick out points of `grid`, as
/// in `if(abs(x - 0.5) < 1e-9, 1/dx, 0)`. If the formula `uses_spacing`, it counts points, and all
/// do so but a window of exactly one cell, whose mean has the same total wherever it lies.
Rewriter point_namer(const Grid& grid, bool uses_spacing);

}  // namespace courant
