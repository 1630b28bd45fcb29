#pragma once

#include <optional>

#include "linear/profile.hpp"

namespace courant {

/// The fine point that coarse point `i` sits on, or starts with. Its rank owns the coarse point.
inline Index anchor_of(const Axis& fine, const Axis& coarse, Index i) {
  if (coarse.cells() == fine.cells()) return i;
  return i == coarse.cells() ? fine.cells() : 2 * i;
}

/// Joins intervals in pairs. One that is left over stays, unless it is under half as long as its
/// neighbour and joins that too: ever shorter slivers would spoil the cycle.
Axis coarsened(const Axis& fine);

/// The next coarser block, coarsened only along the axes that are strongly coupled, since only
/// along those does relaxation smooth. Nothing if the grid, or a rank's share of it, would be too
/// small. Collective.
std::optional<Block> coarser_block(const Stencil& a, const Profile& profile);

}  // namespace courant
