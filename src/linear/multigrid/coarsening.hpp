#pragma once

#include <array>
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

struct CoarserBlock {
  /// Nothing if the grid, or a rank's share of it, would be too small.
  std::optional<Block> block = std::nullopt;
  /// The split axes along which some rank would keep fewer than two points.
  std::array<bool, 3> is_too_thin{};
};

/// Coarsens only along the axes that are strongly coupled, since only along those does relaxation
/// smooth. Collective.
CoarserBlock coarser_block(const Stencil& a, const Profile& profile);

}  // namespace courant
