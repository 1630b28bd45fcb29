// A linear scheme with constant coefficients, and what its symbol says of it:
//
//     Σ newer_k u(n+1, j+k) = Σ old_k u(n, j+k) + Σ older_k u(n−1, j+k)
#pragma once

#include <complex>
#include <limits>
#include <optional>
#include <vector>

#include "input/scope.hpp"

namespace courant {

/// The coefficients of each level, centred on the point; `older` may have none.
template <class Value>
struct Levels {
  std::vector<Value> newer;
  std::vector<Value> old;
  std::vector<Value> older;
};

/// How far a level's coefficients reach on either side.
template <class Value>
Index reach_of(const std::vector<Value>& level) {
  return static_cast<Index>(level.size() / 2);
}

/// From formulas in `dt`.
Levels<double> levels_at(const Levels<Formula>& formulas, double dt);

/// Whether no Fourier mode grows (von Neumann's condition).
bool is_stable(const Levels<double>& levels);

/// The equation's residual for a mode of `phase` per interval that is multiplied by `factor` in
/// each step, relative to that of standing still.
double relative_defect(const Levels<double>& levels, double phase, std::complex<double> factor);

/// A range of steps that are all stable; both ends are 0 if there is none.
struct StableSteps {
  double least = 0;
  double most = 0;
};

/// The range that holds `wanted`, if that is stable, and otherwise the one of the shortest steps.
/// It is sought among steps from 1/256 to a million times `scale`.
StableSteps find_stable_steps(const Levels<Formula>& formulas, double scale,
                              std::optional<double> wanted);

}  // namespace courant
