// The optional packages of PETSc's that this build has.
#pragma once

#include <optional>
#include <string>

namespace courant {

/// `name` is as PETSc's options spell it: "hypre", "mumps", "superlu_dist".
bool petsc_has(const std::string& name);

/// What is wrong, and the remedy, if `options` choose a package that PETSc lacks.
std::optional<std::string> missing_petsc_package(const std::string& options);

}  // namespace courant
