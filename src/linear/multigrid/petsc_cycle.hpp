#pragma once

#include <memory>

#include "linear/multigrid/hierarchy.hpp"

namespace courant {

/// What drives the cycles.
enum class Outer { in_place, richardson, gmres };

/// PETSc's PCMG over `levels`. With `assemble`, each level also gets a matrix, for the smoothers
/// that a user's options may ask for.
std::unique_ptr<Iteration> make_petsc_cycle(std::shared_ptr<Hierarchy> levels, Outer outer,
                                            bool assemble);

}  // namespace courant
