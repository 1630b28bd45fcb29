#pragma once

#include <array>

#include "linear/stencil.hpp"

namespace courant {

/// What decides how an operator is best solved. The same on every rank.
struct Profile {
  double unknowns = 0;
  /// The geometric mean of the couplings along each axis; 0 if there are none.
  std::array<double, 3> strength{};
  /// How far the ratio of two axes' couplings strays over the grid: 1 if it is the same everywhere.
  double anisotropy_spread = 1;
  /// The largest ratio of a point's two couplings along an axis. It is large at a jump in the
  /// diffusivity, and where convection outweighs diffusion in a cell.
  double imbalance = 1;
  double least_reaction = 0;
};

/// From a sample of the points. Collective.
Profile profile_of(const Stencil& a);

}  // namespace courant
