#pragma once

#include "base/communicator.hpp"
#include "base/index.hpp"

namespace courant {

/// The length, over all ranks, of the longest vector that this PETSc can index.
double longest_petsc_vector();

/// Throws a bad-input Error if the ranks' `own` unknowns are more than that. Collective.
void require_indexable(const Communicator& ranks, Index own);

}  // namespace courant
