#pragma once

#include <memory>

#include "linear/solver.hpp"

namespace courant {

/// Brandt (1977): solves on the coarsest grid, then starts each finer one from the last and makes
/// one cycle there. That reaches the accuracy of the grid, whatever tolerance is asked for.
std::unique_ptr<LinearSolver> make_full_multigrid(const Stencil& a, const Rediscretization& problem,
                                                  const MultigridSettings& settings);

}  // namespace courant
