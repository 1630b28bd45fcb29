#pragma once

#include <memory>

#include "linear/multigrid/hierarchy.hpp"

namespace courant {

/// PETSc's PCMG over `levels`, under a KSP of type `outer`. With `assemble`, each level also gets a
/// matrix, for the smoothers that a user's options may ask for.
std::unique_ptr<Iteration> make_petsc_cycle(std::shared_ptr<Hierarchy> levels, KSPType outer,
                                            bool assemble);

}  // namespace courant
