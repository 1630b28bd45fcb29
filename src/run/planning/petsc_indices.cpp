#include "run/planning/petsc_indices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "linear/index_limit.hpp"

namespace courant {
namespace {

/// Whether PETSc gets vectors of the whole grid. Full multigrid gives it only the coarsest, and
/// the classical iterations nothing, unless Newton's method is around them.
bool gives_grid_to_petsc(const Case& setup) {
  const auto choice = [&](const std::string& key) {
    const auto found = setup.flattened.find(key);
    std::string word = found != setup.flattened.end() ? found->second : "";
    std::erase(word, '"');
    return word;
  };
  const std::string method = choice("solver.method");
  if (method.empty()) return setup.flattened.contains("solver.tolerance");
  const Names through_petsc{"multigrid", "amg", "direct", "cg"};
  return choice("solver.nonlinear") == "newton" || std::ranges::count(through_petsc, method) > 0;
}

}  // namespace

std::optional<std::string> petsc_index_warning(const Case& setup, const RunPlan& plan) {
  // The vectors include ghosts and padding.
  auto values =
      static_cast<double>(Layout(plan.largest_block, setup.problem.grid.dimensions, 1).size);
  for (const int ranks : plan.ranks) values *= ranks;
  const double most = longest_petsc_vector();
  if (values <= most || !gives_grid_to_petsc(setup)) return std::nullopt;
  return fmt::format(
      "{}: the solver needs vectors of about {:.3g} values, but this PETSc counts only to {:.3g}.\n"
      "  Build courant with a PETSc configured --with-64-bit-indices, or use fewer cells.",
      setup.file, values, most);
}

}  // namespace courant
