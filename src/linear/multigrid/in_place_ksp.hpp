#pragma once

#include "linear/petsc.hpp"

namespace courant {

/// The name of a KSP type of ours: Richardson's iteration, with the preconditioner's own cycles
/// working on x itself. PETSc's takes two more vectors and four more passes through memory whenever
/// it has a residual to judge.
constexpr KSPType in_place_ksp = "cycles";

/// Makes `ksp` one of those, for the operator `a`, which must outlive it.
void set_in_place(KSP ksp, const Stencil& a);

}  // namespace courant
