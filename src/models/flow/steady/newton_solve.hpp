#pragma once

#include <memory>

#include "linear/solver.hpp"
#include "models/flow/steady/level.hpp"

namespace courant {

/// From coarse to fine.
using FlowLevels = std::span<const std::unique_ptr<FlowLevel>>;

struct NewtonGoal {
  /// Whether the solution is the answer, and not just a start for the next solve.
  bool is_final = false;
  Index most_steps = 0;
  const char* options_prefix = nullptr;
};

struct NewtonOutcome {
  enum class End { converged, diverged, linear_solver_stalled };

  End end = End::diverged;
  Index steps = 0;
  Index linear_iterations = 0;
  double residual = 0;  ///< relative
  std::string method;   ///< of the linear solves
};

/// Improves the solution of the last of `levels` by SNES. Steps are solved for by FGMRES with
/// multigrid on the levels' Jacobians, or directly if there is just one level. They are whole,
/// since the caller has a better remedy than a line search for a start that is too far. Collective.
NewtonOutcome solve_by_newton(FlowLevels levels, const SolverSettings& settings,
                              const NewtonGoal& goal);

}  // namespace courant
