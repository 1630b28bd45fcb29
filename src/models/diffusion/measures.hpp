#pragma once

#include <algorithm>

#include "base/numbers.hpp"

namespace courant {

/// What a survey tells of a field on some points.
struct Measures {
  void add(const Measures& other) {
    total += other.total;
    least = std::min(least, other.least);
    greatest = std::max(greatest, other.greatest);
  }

  double total = 0;  ///< in the weights `Grid::volume`
  double least = infinity;
  double greatest = -infinity;
};

}  // namespace courant
