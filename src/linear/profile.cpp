#include "linear/profile.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/numbers.hpp"

namespace courant {
namespace {

constexpr Index samples_per_axis = 16;

/// Local indices: the same points on any number of ranks, and none next to a side, whose couplings
/// tell of the side rather than the operator.
std::vector<Index> sample_along(const Stencil& a, int axis, bool densely) {
  const Index points = a.block->grid().axes[axis].points();
  const Index margin = points > 4 ? 2 : 0;
  const Index step = densely ? 1 : std::max<Index>(points / samples_per_axis, 1);
  std::vector<Index> indices;
  for (Index i = a.unknowns.begin[axis]; i < a.unknowns.end[axis]; ++i) {
    const Index inner = a.block->offset()[axis] + i - margin;
    if (inner >= 0 && inner < points - 2 * margin && inner % step == 0) indices.push_back(i);
  }
  return indices;
}

/// Visits every point of some lines along `dense_axis`, or a sparse lattice if that is −1.
template <class Visit>
void for_each_sample(const Stencil& a, int dense_axis, Visit&& visit) {
  const std::array along{sample_along(a, 0, dense_axis == 0), sample_along(a, 1, dense_axis == 1),
                         sample_along(a, 2, dense_axis == 2)};
  for (const Index k : along[2]) {
    for (const Index j : along[1]) {
      for (const Index i : along[0]) {
        if (a.fixed[{i, j, k}] == 0) visit(Index3{i, j, k});
      }
    }
  }
}

double largest_imbalance(const Stencil& a) {
  double largest = 1;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    if (a.block->grid().axes[axis].points() <= 4) continue;
    for_each_sample(a, axis, [&](const Index3& point) {
      const double low = std::min(a.lower[axis][point], a.upper[axis][point]);
      const double high = std::max(a.lower[axis][point], a.upper[axis][point]);
      if (high > 0) largest = std::max(largest, low > 0 ? high / low : infinity);
    });
  }
  return largest;
}

}  // namespace

Profile profile_of(const Stencil& a) {
  // Per axis: the sum of the couplings' logarithms, and how many. Then the number of unknowns.
  std::array<double, 7> sums{};
  sums[6] = a.unknowns.is_empty() ? 0 : static_cast<double>(a.unknowns.size());
  // Per pair of axes: the largest logarithm of their ratio, and of its inverse. Then two more.
  std::array<double, 8> maxima{};
  maxima.fill(-infinity);
  maxima[6] = largest_imbalance(a);
  for_each_sample(a, -1, [&](const Index3& point) {
    std::array<double, 3> logs{-infinity, -infinity, -infinity};
    for (int axis = 0; axis < a.dimensions(); ++axis) {
      logs[axis] = std::log(std::abs(a.lower[axis][point]) + std::abs(a.upper[axis][point]));
      if (!std::isfinite(logs[axis])) continue;
      sums[axis] += logs[axis];
      sums[3 + axis] += 1;
    }
    for (int axis = 0; axis < 3; ++axis) {
      const double ratio = logs[axis] - logs[(axis + 1) % 3];
      if (!std::isfinite(ratio)) continue;
      maxima[axis] = std::max(maxima[axis], ratio);
      maxima[3 + axis] = std::max(maxima[3 + axis], -ratio);
    }
    maxima[7] = std::max(maxima[7], -a.reaction[point]);
  });
  a.block->communicator().reduce(sums, maxima);

  Profile profile{.unknowns = sums[6], .imbalance = maxima[6], .least_reaction = -maxima[7]};
  for (int axis = 0; axis < 3; ++axis) {
    if (sums[3 + axis] > 0) profile.strength[axis] = std::exp(sums[axis] / sums[3 + axis]);
    profile.anisotropy_spread =
        std::max(profile.anisotropy_spread, std::exp(maxima[axis] + maxima[3 + axis]));
  }
  return profile;
}

}  // namespace courant
