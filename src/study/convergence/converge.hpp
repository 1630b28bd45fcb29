// A refinement study in memory: it writes no file and prints nothing.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "io/snapshot.hpp"
#include "study/convergence/grid_values.hpp"
#include "study/convergence/levels.hpp"
#include "study/convergence/orders.hpp"

namespace courant {

using NormsByField = std::map<std::string, ErrorNorms>;

/// What the solve of one level gave.
struct Level {
  std::vector<Index> cells;  ///< per axis
  Moment end;                ///< zeros for a steady problem
  NormsByField errors;       ///< of the fields in `[exact]`
  NormsByField differences;  ///< from the level before, on that one's grid
  std::vector<double> eigenvalues;

  /// From the same quantities of the level before.
  NormsByField error_orders;
  NormsByField difference_orders;
};

struct EigenvalueLimit {
  double order = 0;  ///< from the last three levels
  double order_used = 0;
  double extrapolated = 0;
};

/// An order is NaN where none can be observed, as between errors at rounding level.
struct Convergence {
  std::vector<Level> levels;
  /// From the errors of the last two levels; for a field without `[exact]`, `difference_orders`.
  NormsByField orders;
  /// From the last three levels alone. The modes of an eigenvalue problem have none.
  NormsByField difference_orders;
  /// The errors of the last level that `difference_orders` imply.
  NormsByField estimated_errors;
  std::vector<EigenvalueLimit> eigenvalues;

  /// Richardson's extrapolation of the last two levels, on the grid of the coarser.
  std::optional<GridValues> extrapolated;
  /// The order that it assumed. Where that is NaN, it has the last level's values.
  std::map<std::string, double> orders_used;
  NormsByField extrapolated_errors;
};

/// Lets a caller follow a study.
struct StudyObserver {
  std::function<void(const Level&)> solved = [](const Level&) {};
  std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// Solves each level of `plan` and compares them. Collective; throws what a run would.
Convergence converge(const StudyPlan& plan, const Communicator& communicator,
                     const StudyObserver& observer = {});

/// The same from a case's text, as in `converge({text}, {.levels = 2}, ranks).orders.at("u").l2`.
inline Convergence converge(const CaseSource& source, const StudyOptions& options,
                            const Communicator& communicator) {
  return converge(plan_study(source, options, communicator), communicator);
}

}  // namespace courant
