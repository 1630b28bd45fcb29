#pragma once

#include <memory>

#include "linear/solver.hpp"

namespace courant {

/// Jacobi, Gauss–Seidel and SOR by points or by lines along x, SSOR, or ADI (in 2D only), as
/// `settings.method` says. Their iterates do not depend on the ranks. `a` must outlive the solver.
/// Collective.
std::unique_ptr<LinearSolver> make_classical_solver(const Stencil& a,
                                                    const SolverSettings& settings);

}  // namespace courant
