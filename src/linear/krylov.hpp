#pragma once

#include "linear/petsc.hpp"
#include "linear/solver.hpp"

namespace courant {

/// Flexible GMRES for an operator that is known only by its action on vectors of `layout`. Each
/// iteration solves roughly with `preconditioner`, a solver for a simpler operator that is like it.
/// PETSc's options reach the iteration with the prefix `-outer_`, and the preconditioner with none.
/// `block` must outlive the solver, and `use_petsc` must have been called. Collective.
std::unique_ptr<LinearSolver> make_krylov_solver(const Block& block, const Layout& layout,
                                                 LinearMap multiply,
                                                 std::unique_ptr<LinearSolver> preconditioner,
                                                 Index max_iterations);

/// The most arrays of the block's size that it holds, beside those of the preconditioner.
double krylov_arrays();

}  // namespace courant
