// Small stand-ins for a case's grid, which may be of any size.
#pragma once

#include "grid/block.hpp"

namespace courant {

/// The edge of `axis` that edge `i` stands for, if it is thinned to `cells`.
Index thinned_index(const Axis& axis, Index cells, Index i);
/// The whole length of `axis` in at most `cells` intervals.
Axis thinned(const Axis& axis, Index cells);
/// The `cells` intervals of `axis` from `first` on. It is periodic if `axis` is.
Axis stretch_of(const Axis& axis, Index first, Index cells);

/// All of `grid`, on this rank alone.
Block whole_block(const Grid& grid);

}  // namespace courant
