#pragma once

#include <string>
#include <vector>

#include "study/analysis/frozen/worst_point.hpp"

namespace courant {

/// One component of a response, in terms of the arrays of a model's state.
struct ProbedUnknown {
  struct Part {
    std::size_t array = 0;
    Index shift = 0;  ///< along x
    double factor = 1;
  };

  std::string name;
  /// Its typical size.
  double scale = 1;
  /// What changes when it does, and the sum that gives it.
  std::vector<Part> written;
  std::vector<Part> read;
  bool is_rate = false;
  /// Whether every step takes its mean away, as a periodic box does to the vorticity.
  bool loses_mean = false;
  /// By how much the errors of measuring it exceed the usual ones.
  double noise = 1;
};

/// The independent unknowns among the `arrays` of a model of `problem`.
std::vector<ProbedUnknown> unknowns_of(const Problem& problem, const Names& arrays,
                                       const WorstData& worst, double spacing, double dt);

}  // namespace courant
