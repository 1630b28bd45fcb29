#pragma once

#include <optional>
#include <vector>

#include "models/problem.hpp"

namespace courant {

/// Volume-weighted means, and the maximum.
struct ErrorNorms {
  double l1 = 0;
  double l2 = 0;
  double linf = 0;
};

/// In the order of `Problem::fields`; nothing for a field without an exact solution.
using FieldErrors = std::vector<std::optional<ErrorNorms>>;

/// The errors of `model` against the exact solution at `time`. Collective.
FieldErrors measure_errors(const Problem& problem, const Model& model, const Block& block,
                           double time);

/// Throws a bad-input Error if the exact solution is not finite at `time`. Collective.
void require_finite_exact(const Problem& problem, const Block& block, double time);

}  // namespace courant
