#pragma once

#include "models/diffusion/conditions.hpp"

namespace courant {

/// The axes along which the parts of a discretization change. The same on every rank.
struct Variation {
  Variation(const Terms& terms, const Grid& grid);

  /// Which points are fixed, and their shares.
  Varies points{};
  /// The couplings along each axis.
  std::array<Varies, 3> couplings{};
  /// Anything next to a side, as one moves along it away from its rim.
  Varies sides{};
};

/// Whether the points on `side` are all Dirichlet nodes.
bool is_all_fixed(const Terms& terms, const Grid& grid, Side side);

}  // namespace courant
