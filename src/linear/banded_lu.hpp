#pragma once

#include "linear/petsc.hpp"

namespace courant {

/// Makes `pc`, which has its AIJ matrix, solve by elimination with partial pivoting, which PETSc's
/// own LU lacks. Every rank factors all of the matrix, as a band. The set-up fails if that is too
/// large, and names the remedy. Collective.
void set_banded_lu(PC pc);

}  // namespace courant
