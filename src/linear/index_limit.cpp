#include "linear/index_limit.hpp"

#include <fmt/format.h>
#include <petscsys.h>

#include <limits>

#include "base/error.hpp"

namespace courant {

double longest_petsc_vector() { return static_cast<double>(std::numeric_limits<PetscInt>::max()); }

void require_indexable(const Communicator& ranks, Index own) {
  const double total = ranks.sum(static_cast<double>(own));
  if (total <= longest_petsc_vector()) return;
  throw bad_input(fmt::format("{:.3g} unknowns need a PETSc built --with-64-bit-indices", total));
}

}  // namespace courant
