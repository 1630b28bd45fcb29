#pragma once

#include "models/hyperbolic/transport/open_side.hpp"

namespace courant {

/// An explicit scheme for a `Transport`.
struct SweptScheme : Scheme {
  InflowGhosts inflow = InflowGhosts::sloped;
  /// If given, the one stage is a forward Euler step that leaps from the level before, and this
  /// makes the scheme for the first step, which has none.
  std::function<SweptScheme(const Law& law)> starter;
};

/// The points, in global indices, that a leapfrog step takes from the level before: all but those
/// on a side that lets waves out, where it would be unstable.
Box leaping_points(const Transport& transport);

/// The problem on the sweep engine. The scheme that `make_scheme` returns may refer to the law,
/// whose Jacobians are the matrices.
Problem swept_problem(const std::shared_ptr<const Transport>& transport,
                      const std::function<SweptScheme(const Law& law)>& make_scheme);

}  // namespace courant
