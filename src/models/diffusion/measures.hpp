#pragma once

#include <algorithm>
#include <limits>

namespace courant {

/// What a survey tells of a field on some points.
struct Measures {
  void add(const Measures& other) {
    total += other.total;
    least = std::min(least, other.least);
    greatest = std::max(greatest, other.greatest);
  }

  double total = 0;  ///< in the weights `Grid::volume`
  double least = std::numeric_limits<double>::infinity();
  double greatest = -std::numeric_limits<double>::infinity();
};

}  // namespace courant
