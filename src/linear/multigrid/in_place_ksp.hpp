#pragma once

#include "linear/petsc.hpp"

namespace courant {

/// The name of a KSP type of ours: Richardson's iteration, with the preconditioner's own cycles
/// working on x itself. PETSc's takes two more vectors and four more passes through memory whenever
/// it has a residual to judge.
constexpr KSPType in_place_ksp = "cycles";

/// The steps of that iteration, when so many cycles are `done`. Collective.
class InPlaceCycles {
 public:
  virtual ~InPlaceCycles() = default;

  /// The 2-norm of b − A x.
  virtual double residual(PetscInt done, Vec b, Vec x) = 0;
  /// PETSc asks for a `work` vector, but never writes it.
  virtual void cycle(PetscInt done, Vec b, Vec x, Vec work) = 0;
};

/// Makes `ksp` one of those. `cycles` must outlive its solves.
void set_in_place(KSP ksp, InPlaceCycles& cycles);

}  // namespace courant
