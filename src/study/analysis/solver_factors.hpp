#pragma once

#include <optional>
#include <string>

#include "io/json.hpp"
#include "run/case.hpp"

namespace courant {

/// How fast the solver of an elliptic case reduces an error.
struct SolverFactors {
  std::string text() const;
  Json json() const;

  std::string method;
  /// Of geometric multigrid: per sweep, and per cycle.
  std::optional<double> smoothing;
  std::optional<double> two_grid;
  /// Of a classical method: per iteration.
  std::optional<double> iteration;
  /// What was measured, or why nothing was.
  Names notes;
};

/// Local to the rank. Throws a bad-input Error unless the case is elliptic.
SolverFactors measure_solver_factors(const Case& setup);

}  // namespace courant
