#pragma once

#include <functional>

#include "study/analysis/frozen/response.hpp"
#include "study/analysis/roots.hpp"

namespace courant {

/// The largest root of one amplification matrix.
struct LargestRoot {
  double modulus = 0;  ///< per step
  /// Whether a root on the unit circle lacks an eigenvector, so that it grows like the step count.
  bool is_defective = false;
};

/// The error of a simple root of `response`, with a margin.
double root_tolerance(const StepResponse& response);

/// Of `matrix`, which is one of `response`.
LargestRoot largest_root(const StepResponse& response, const ComplexValues& matrix);

/// Calls `visit(angles, matrix)` on a lattice of waves in all directions, without their mirror
/// images. Where the response allows it, the lattice is finer among the long waves.
void for_each_wave(const StepResponse& response,
                   const std::function<void(const Position&, const ComplexValues&)>& visit);

}  // namespace courant
