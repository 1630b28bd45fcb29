// What differs between the releases of PETSc, from 3.18 on.
#pragma once

#include <petscsys.h>

#include <limits>

namespace courant {

constexpr PetscInt largest_petsc_int = std::numeric_limits<PetscInt>::max();

/// No limit on the evaluations of a SNES. From 3.22, −1 means the default of 10000.
#if PETSC_VERSION_GE(3, 22, 0)
constexpr PetscInt unlimited_evaluations = PETSC_UNLIMITED;
#else
constexpr PetscInt unlimited_evaluations = -1;
#endif

/// The line search that takes every step whole.
constexpr const char* full_step_search = PETSC_VERSION_GE(3, 26, 0) ? "none" : "basic";

/// The line search's second tolerance, such that it depends on no scale. Before 3.24 it limits the
/// length of a step; from then on, the multiple of Newton's step, which is rightly 1.
constexpr PetscReal scale_free_step_limit =
    PETSC_VERSION_GE(3, 24, 0) ? PetscReal{PETSC_DEFAULT} : PETSC_MAX_REAL;

/// Whether the SNES type "newtontr" multiplies by the Jacobian's transpose.
constexpr bool trust_region_needs_transpose = PETSC_VERSION_GE(3, 19, 0);

/// Makes `container` delete its pointer, a `Value`, when it is destroyed.
template <class Value>
PetscErrorCode delete_with(PetscContainer container) {
#if PETSC_VERSION_GE(3, 23, 0)
  // This gets the pointer's address: as a void** at first, and from 3.25 as a void*.
  return PetscContainerSetCtxDestroy(container, [](auto address) -> PetscErrorCode {
    delete static_cast<Value*>(*static_cast<void**>(address));
    return 0;
  });
#else
  return PetscContainerSetUserDestroy(container, [](void* pointer) -> PetscErrorCode {
    delete static_cast<Value*>(pointer);
    return 0;
  });
#endif
}

}  // namespace courant
