// Chooses the method from the settings, the PETSc options and the operator itself.
#include "linear/solver.hpp"

#include <sstream>

#include "base/error.hpp"
#include "linear/assembled.hpp"
#include "linear/classical/classical.hpp"
#include "linear/dominant.hpp"
#include "linear/ladder.hpp"
#include "linear/multigrid/full_multigrid.hpp"
#include "linear/multigrid/petsc_cycle.hpp"
#include "linear/multigrid/suitability.hpp"
#include "linear/packages.hpp"

namespace courant {
namespace {

constexpr double enough_dominance = 0.05;
constexpr Workload heavy_method{.advice = R"(solver.method = "multigrid" usually needs far less.)"};

/// With those that came from an options file or the environment.
std::string all_petsc_options() {
  char* text = nullptr;
  petsc_check(PetscOptionsGetAll(nullptr, &text));
  std::string options = text;
  petsc_check(PetscFree(text));
  return options;
}

/// What the user's PETSc options ask of the choice.
struct PetscRequests {
  PetscRequests() {
    std::istringstream words(all_petsc_options());
    std::string previous;
    for (std::string word; words >> word; previous = word) {
      if (previous == "-pc_type") (word == "mg" ? wants_geometric : wants_matrix) = true;
      if (word == "-mat_view" || word.ends_with("_view_mat") || word.ends_with("_view_pmat") ||
          word.starts_with("-pc_hypre") || word.starts_with("-pc_gamg")) {
        wants_matrix = true;
      }
      if (word.starts_with("-mg_") || word.starts_with("-pc_mg_")) wants_geometric = true;
      if (word.starts_with("-mg_") && word.ends_with("_pc_type")) wants_level_matrices = true;
      if (word == "-ksp_type") wants_krylov = true;
      if (previous == "-ksp_type")
        wants_transpose = word == "bicg" || word == "cgne" || word == "cgls" || word == "lsqr";
      if (word == "-pc_mg_galerkin") wants_galerkin = true;
    }
  }

  bool wants_matrix = false;
  bool wants_geometric = false;
  bool wants_level_matrices = false;
  bool wants_krylov = false;
  bool wants_transpose = false;
  bool wants_galerkin = false;
};

bool can_be_factored(const Stencil& a, const Profile& profile) {
  return profile.unknowns <= (a.dimensions() == 3 ? 3e5 : 5e6);
}

MakeIteration assembled(const Stencil& a, Assembled method) {
  return [&a, method] { return make_assembled(a, method); };
}

void add_amg_methods(const Stencil& a, std::vector<MakeIteration>& methods) {
  methods.push_back(assembled(a, Assembled::amg));
  if (!petsc_has("hypre") && !a.is_symmetric) methods.push_back(assembled(a, Assembled::plain_amg));
}

/// Without MUMPS there is no pivoting, unless the factors prove to need it.
void add_direct_methods(const Stencil& a, std::vector<MakeIteration>& methods) {
  methods.push_back(assembled(a, Assembled::direct));
  // A diagonally dominant matrix never needs it.
  if (!petsc_has("mumps") && (!a.is_symmetric || profile_of(a).least_reaction < 0)) {
    methods.push_back(assembled(a, Assembled::banded));
  }
}

/// Relaxation if that is enough, then plain cycles, then cycles under GMRES, then algebraic
/// multigrid, then a factorisation.
std::vector<MakeIteration> multigrid_methods(const Stencil& a, const SolverSettings& settings,
                                             const Rediscretization& coarse) {
  const PetscRequests petsc;
  if (petsc.wants_matrix) return {assembled(a, Assembled::amg)};
  // Neither kind of multigrid can apply its transpose.
  if (petsc.wants_transpose) return {assembled(a, Assembled::direct)};
  if (petsc.wants_galerkin) {
    throw bad_input(
        "-pc_mg_galerkin does not apply: the geometric cycle discretises its coarse grids anew.\n"
        "  Use -pc_type gamg for Galerkin operators.");
  }
  const Profile profile = profile_of(a);
  const bool keeps_geometric = petsc.wants_geometric || settings.multigrid != MultigridSettings{};

  std::vector<MakeIteration> methods;
  // Set-up outweighs the solve where it is algebraic, or is repeated for every linearisation.
  const bool has_costly_set_up = coarse.state != nullptr || !suits_geometric(a, profile);
  if (has_costly_set_up && !keeps_geometric && settings.petsc.empty()) {
    const double dominance = least_dominance(a);
    if (dominance >= enough_dominance) {
      methods.emplace_back([&a, dominance] { return make_dominant_relaxation(a, dominance); });
      add_amg_methods(a, methods);
      return methods;
    }
  }
  if (keeps_geometric || suits_geometric(a, profile)) {
    MultigridSettings cycle = settings.multigrid;
    cycle.smoother = choose_smoother(a, profile, cycle.smoother);
    const auto levels = std::make_shared<Hierarchy>(a, coarse, cycle);
    // Cycles in place are always V or W, whatever -pc_mg_type says.
    const Outer plain = petsc.wants_geometric ? Outer::richardson : Outer::in_place;
    for (const Outer outer : {plain, Outer::gmres}) {
      methods.emplace_back(
          [=] { return make_petsc_cycle(levels, outer, petsc.wants_level_matrices); });
      if (petsc.wants_krylov) break;
    }
  }
  if (keeps_geometric) return methods;
  add_amg_methods(a, methods);
  if (can_be_factored(a, profile)) add_direct_methods(a, methods);
  return methods;
}

}  // namespace

std::unique_ptr<LinearSolver> make_solver(const Stencil& a, const SolverSettings& settings,
                                          const Rediscretization& coarse) {
  switch (settings.method) {
    case Method::multigrid:
      return make_ladder(a, multigrid_methods(a, settings, coarse), settings.max_iterations,
                         {"the linear solve"});
    case Method::fmg: {
      const Profile profile = profile_of(a);
      if (!suits_geometric(a, profile)) {
        throw bad_input(
            "\"fmg\" would not reach the accuracy of the grid here: it needs a whole box, one kind "
            "of "
            "condition on each side, and neither jumps nor strong convection or stretching.\n  Use "
            "solver.method = \"multigrid\".");
      }
      MultigridSettings cycle = settings.multigrid;
      cycle.smoother = choose_smoother(a, profile, cycle.smoother);
      return make_full_multigrid(a, coarse, cycle);
    }
    case Method::amg:
    case Method::direct: {
      std::vector<MakeIteration> methods;
      (settings.method == Method::amg ? add_amg_methods : add_direct_methods)(a, methods);
      return make_ladder(a, std::move(methods), settings.max_iterations, heavy_method);
    }
    case Method::cg:
      if (!a.is_symmetric) {
        throw bad_input(
            "\"cg\" needs a symmetric operator, which convection, a curved region or a nonlinear "
            "diffusivity spoils.\n  Use solver.method = \"multigrid\" or \"amg\".");
      }
      return make_ladder(a, {assembled(a, Assembled::cg)}, settings.max_iterations);
    default:
      return make_classical_solver(a, settings);
  }
}

double solver_arrays(const SolverSettings& settings, int dimensions) {
  const double coarse_share = 1.0 / ((1 << dimensions) - 1);
  const double matrix = 1.5 * (2 * dimensions + 1) + 4;
  switch (settings.method) {
    case Method::multigrid:
    case Method::fmg:
      return 2 * coarse_share;
    case Method::amg:
      return 5 * matrix;
    case Method::direct:
      return matrix + 10 * dimensions * dimensions * dimensions;
    case Method::cg:
      return matrix + 4;
    default:
      return 4;
  }
}

}  // namespace courant
