#pragma once

namespace courant {

/// The length, over all ranks, of the longest vector that this PETSc can index.
double longest_petsc_vector();

}  // namespace courant
