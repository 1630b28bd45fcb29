#pragma once

#include <algorithm>

#include "support/solve.hpp"

namespace courant::test {

inline double largest_gap(const Solution& a, const Solution& b, const std::string& field) {
  double gap = 0;
  for_each_point(a.box(), [&](const Index3& node) {
    gap = std::max(gap, std::abs(a.at(field, node) - b.at(field, node)));
  });
  return gap;
}

}  // namespace courant::test
