#include "linear/packages.hpp"

#include <fmt/format.h>
#include <petscsys.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <string_view>

namespace courant {
namespace {

struct Package {
  std::string_view choice;    ///< the value of a -pc_type or a -pc_factor_mat_solver_type
  std::string_view download;  ///< as PETSc's configure knows it
  bool is_present;
};

constexpr std::array petsc_packages{
    Package{"hypre", "hypre", PetscDefined(HAVE_HYPRE) != 0},
    Package{"ml", "ml", PetscDefined(HAVE_ML) != 0},
    Package{"mumps", "mumps", PetscDefined(HAVE_MUMPS) != 0},
    Package{"superlu", "superlu", PetscDefined(HAVE_SUPERLU) != 0},
    Package{"superlu_dist", "superlu_dist", PetscDefined(HAVE_SUPERLU_DIST) != 0},
    Package{"umfpack", "suitesparse", PetscDefined(HAVE_SUITESPARSE) != 0},
    Package{"cholmod", "suitesparse", PetscDefined(HAVE_SUITESPARSE) != 0},
    Package{"klu", "suitesparse", PetscDefined(HAVE_SUITESPARSE) != 0},
    Package{"strumpack", "strumpack", PetscDefined(HAVE_STRUMPACK) != 0},
    Package{"pastix", "pastix", PetscDefined(HAVE_PASTIX) != 0},
};

const Package* find_petsc_package(std::string_view choice) {
  const auto found = std::ranges::find(petsc_packages, choice, &Package::choice);
  return found != petsc_packages.end() ? &*found : nullptr;
}

}  // namespace

bool petsc_has(const std::string& name) {
  const Package* package = find_petsc_package(name);
  return package != nullptr && package->is_present;
}

std::optional<std::string> missing_petsc_package(const std::string& options) {
  std::istringstream words(options);
  std::string option;
  for (std::string word; words >> word; option = word) {
    if (!option.ends_with("pc_type") && !option.ends_with("mat_solver_type")) continue;
    const Package* package = find_petsc_package(word);
    if (package == nullptr || package->is_present) continue;
    return fmt::format(
        "{0} {1} needs {1}, which this build of courant lacks.\n  Leave the option out, or build "
        "courant with a PETSc configured --download-{2}.",
        option, word, package->download);
  }
  return std::nullopt;
}

}  // namespace courant
