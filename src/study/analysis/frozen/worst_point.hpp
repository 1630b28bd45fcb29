#pragma once

#include <vector>

#include "study/analysis/frozen/freezer.hpp"

namespace courant {

/// The steps that a point allows. Each may be infinite.
struct LocalLimits {
  /// The limit that a run would hold the case's scheme to.
  double own = 0;
  /// The same if that is finite and not 0, and else the limit of a plain explicit scheme.
  double typical = 0;
};

struct WorstData {
  LocalData data;
  LocalLimits limits;
  /// Whether every point would have done as well.
  bool is_everywhere = false;
  /// The largest modulus of each field's initial values.
  std::vector<double> magnitudes;
};

/// The point with the smallest limits: the best of the extremes of a sample of the grid, and then
/// of its neighbours. Throws a bad-input Error if the data can be used at no point.
WorstData find_worst_point(const Freezer& freezer);

}  // namespace courant
