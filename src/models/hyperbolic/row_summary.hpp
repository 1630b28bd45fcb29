#pragma once

#include <algorithm>

#include "base/simd.hpp"

namespace courant {

/// The extremes and the sum of a row that is readable up to a whole pack. Only the sum keeps a NaN.
struct RowSummary {
  /// `weights`, if there are any, apply to the sum.
  RowSummary(const double* row, Index count, const double* weights = nullptr) {
    const Pack first(*row);
    Pack low = first;
    Pack high = first;
    Pack total(0);
    const auto add = [&](Index i, const Mask& in_row) {
      prefetch(row + i + 64 * lanes);
      const Pack value = select(in_row, load(row + i), first);
      low = min(low, value);
      high = max(high, value);
      total += select(in_row, weights == nullptr ? value : value * load(weights + i), Pack(0));
    };
    Index i = 0;
    for (; i + lanes <= count; i += lanes) add(i, Mask(true));
    if (i < count) add(i, first_lanes(count - i));
    std::array<double, lanes> values{};
    store(values.data(), low);
    least = std::ranges::min(values);
    store(values.data(), high);
    greatest = std::ranges::max(values);
    sum = lane_sum(total);
  }

  double least;
  double greatest;
  double sum;
};

}  // namespace courant
