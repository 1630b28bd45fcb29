// A factorisation that runs out of memory is no error to PETSc: it gives infinite results.
#pragma once

#include "base/workload.hpp"
#include "linear/petsc.hpp"

namespace courant {

constexpr Workload direct_solver_work{
    "the direct solver", PetscDefined(HAVE_MUMPS) != 0
                             ? nullptr
                             : "A PETSc with MUMPS would share the factors among the ranks."};

/// Throws OutOfMemory if that is why `pc`, or its coarsest grid, has no factors. Pivoting that
/// overflows the spare room of MUMPS is the matrix's fault, and is left to fail as a solve.
void require_factor_memory(PC pc);

/// Has OpenBLAS, if that is the BLAS, take its workspace before a solver takes the rest. Before
/// 0.3.30 it would try for ever. Throws OutOfMemory.
void reserve_blas_memory();

}  // namespace courant
