#pragma once

#include <optional>

#include "base/numbers.hpp"
#include "linear/stencil.hpp"
#include "models/diffusion/probe.hpp"

namespace courant {

/// The coefficients of equations that are the same at every unknown and on both sides of it.
struct UniformRows {
  std::array<double, 3> coupling;
  double capacity;
};

/// Nothing unless that holds on the whole grid, so the answer does not depend on the ranks.
/// Collective.
inline std::optional<UniformRows> find_uniform_rows(const Stencil& a, const Coefficient& capacity) {
  // The greatest value and minus the least: of the three couplings, the capacity and the reaction.
  std::array<double, 10> bounds{};
  bounds.fill(-infinity);
  const auto include = [&](std::size_t n, const Coefficient& values) {
    for_each_point(reduced(a.unknowns, values.varies()), [&](const Index3& point) {
      bounds[2 * n] = std::max(bounds[2 * n], values[point]);
      bounds[2 * n + 1] = std::max(bounds[2 * n + 1], -values[point]);
    });
  };
  for (std::size_t axis = 0; axis < 3; ++axis) {
    include(axis, a.lower[axis]);
    include(axis, a.upper[axis]);
  }
  include(3, capacity);
  include(4, a.reaction);
  a.block->communicator().reduce({}, bounds);
  for (std::size_t n = 0; n < bounds.size(); n += 2) {
    if (bounds[n] != -bounds[n + 1]) return std::nullopt;
  }
  if (bounds[8] != 0) return std::nullopt;
  return UniformRows{{bounds[0], bounds[2], bounds[4]}, bounds[6]};
}

}  // namespace courant
