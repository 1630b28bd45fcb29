#include "run/planning/packages.hpp"

#include <fmt/format.h>

#include "linear/packages.hpp"
#include "models/catalogue/traits.hpp"
#include "models/elliptic/eigen/slepc.hpp"

namespace courant {

void require_packages(const Case& setup) {
  if (is_eigenvalue_problem(setup.problem) && !has_slepc()) {
    throw bad_input(fmt::format("{}: {}", setup.file, lack_of_slepc));
  }
  const auto found = setup.flattened.find("solver.petsc");
  if (found == setup.flattened.end()) return;
  std::string options = found->second;
  std::erase_if(options, [](char letter) { return letter == '"' || letter == '\''; });
  if (const auto lack = missing_petsc_package(options)) {
    throw bad_input(fmt::format("{}: in solver.petsc, {}", setup.file, *lack));
  }
}

}  // namespace courant
