#include "linear/index_limit.hpp"

#include <petscsys.h>

#include <limits>

namespace courant {

double longest_petsc_vector() { return static_cast<double>(std::numeric_limits<PetscInt>::max()); }

}  // namespace courant
