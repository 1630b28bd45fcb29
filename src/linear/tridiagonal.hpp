#pragma once

#include "linear/solver.hpp"

namespace courant {

/// Solves by elimination on a 1D grid, without pivoting and without PETSc. `a` must outlive the
/// solver. Collective.
std::unique_ptr<LinearSolver> make_tridiagonal_solver(const Stencil& a);

}  // namespace courant
