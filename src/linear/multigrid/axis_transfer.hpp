#pragma once

#include <vector>

#include "linear/stencil.hpp"

namespace courant {

/// How a fine point is tied to two neighbouring coarse points, which may be ghosts.
struct Link {
  Index below = 0;  ///< the first one's local index
  double first = 0;
  double second = 0;
};

/// One link for each fine point of the block along an axis; zero weights for what is no unknown.
using Links = std::vector<Link>;

/// Linear interpolation of a correction, which falls off toward a side as the side demands.
Links correction_links(const Stencil& fine, const Stencil& coarse, int axis);
/// Linear interpolation of a solution, extrapolated at the sides since their data are not in it.
Links solution_links(const Stencil& fine, const Stencil& coarse, int axis);
/// The transpose of `correction_links` in the points' volumes, which keeps a residual's integral.
Links full_weighting_links(const Stencil& fine, const Stencil& coarse, int axis);
/// Each coarse node takes its own fine node's value, and each coarse cell the mean of its parts.
Links injection_links(const Stencil& fine, const Stencil& coarse, int axis);

}  // namespace courant
