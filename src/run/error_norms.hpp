#pragma once

#include <optional>
#include <vector>

#include "models/problem.hpp"
#include "run/field_reader.hpp"

namespace courant {

/// Volume-weighted means, and the maximum.
struct ErrorNorms {
  double l1 = 0;
  double l2 = 0;
  double linf = 0;
};

/// In the order of `Problem::fields`; nothing for a field without an exact solution.
using FieldErrors = std::vector<std::optional<ErrorNorms>>;

/// The errors of `solution` against the exact solution at `time`, within the region.
/// Collective.
FieldErrors measure_errors(const Problem& problem, const FieldReader& solution, const Block& block,
                           double time);

/// The norms of the difference in one field, over the points where both have a value. Collective.
ErrorNorms measure_difference(const FieldReader& first, const FieldReader& second,
                              std::size_t field, const Block& block);

/// Throws a bad-input Error if the exact solution is not finite there. Collective.
void require_finite_exact(const Problem& problem, const Block& block, double time);

}  // namespace courant
