// Shift-and-invert under SLEPc. A Krylov space holds only one direction of each eigenspace, so the
// search is repeated from new starts, clear of what is known, until it finds nothing as low.
#include "models/elliptic/eigen/lowest_modes.hpp"

#include <fmt/format.h>
#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <numbers>

#include "base/error.hpp"
#include "linear/factor_memory.hpp"
#include "linear/petsc_versions.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/elliptic/eigen/schur_basis.hpp"
#include "models/elliptic/eigen/slepc.hpp"

namespace courant {
namespace {

/// The least that a Krylov space needs beside twice the vectors wanted.
constexpr Index krylov_room = 40;
/// The last eigenvalue's equals are sought too, since its modes are chosen among them all; this is
/// how many the symmetries of a cube can make.
constexpr std::size_t most_equals = 48;

void use_slepc() {
  if (SlepcInitializeCalled == PETSC_TRUE) return;
  petsc_check(SlepcInitializeNoArguments());
  petsc_check(PetscRegisterFinalize(SlepcFinalize));
}

/// Whether `-eps_type` names a method that takes the inverse as a mere preconditioner.
bool is_preconditioned_type_chosen() {
  std::array<char, 32> type{};
  petsc_check(
      PetscOptionsGetString(nullptr, nullptr, "-eps_type", type.data(), type.size(), nullptr));
  const Names preconditioned{EPSLOBPCG, EPSGD, EPSRQCG};
  return std::ranges::count(preconditioned, type.data()) > 0;
}

/// Hides the options that view eigenvectors, while it lives. To show them, SLEPc overwrites the
/// Schur vectors that the search needs.
class PostponedViewers {
 public:
  PostponedViewers() {
    for (const char* name : {"-eps_error_absolute", "-eps_error_relative", "-eps_error_backward",
                             "-eps_view_vectors"}) {
      const char* value = nullptr;
      PetscBool is_given = PETSC_FALSE;
      petsc_check(PetscOptionsFindPair(nullptr, nullptr, name, &value, &is_given));
      if (is_given == PETSC_FALSE) continue;
      hidden_.emplace_back(name, value != nullptr ? value : "");
      petsc_check(PetscOptionsClearValue(nullptr, name));
    }
  }
  ~PostponedViewers() {
    for (const auto& [name, value] : hidden_) PetscOptionsSetValue(nullptr, name, value.c_str());
  }
  PostponedViewers(const PostponedViewers&) = delete;
  PostponedViewers& operator=(const PostponedViewers&) = delete;

 private:
  std::vector<std::pair<const char*, std::string>> hidden_;
};

class ModeSearch {
 public:
  ModeSearch(ShiftedOperator& shifted, std::size_t count)
      : shifted_(shifted), count_(count), settings_(shifted.settings()) {
    use_slepc();
    reserve_blas_memory();
    petsc_check(PetscRandomCreate(shifted.block().communicator().handle(), random_.out()));
    petsc_check(PetscRandomSetType(random_, PETSCRANDER48));
    petsc_check(PetscRandomSetInterval(random_, -1, 1));
  }

  void check_options() { make_eps(1); }

  SchurBasis run() {
    SchurBasis basis = empty_basis();
    while (shifted_.size() >=
           2 * static_cast<Index>(std::max(count_, basis.size())) + krylov_room) {
      const bool has_enough = basis.size() >= count_;
      auto [lowest, vectors] = search_beside(basis);
      if (has_enough) {
        const double last = basis.value(count_ - 1);
        const bool has_equals = basis.size() >= count_ + most_equals;
        if (has_equals ? !basis.is_below(lowest, last) : basis.is_below(last, lowest)) return basis;
      }
      basis.extend(std::move(vectors), count_);
    }
    SchurBasis whole = empty_basis();
    whole.extend(unit_vectors(), count_);
    return whole;
  }

  double residual() const { return residual_; }

 private:
  struct Found {
    double lowest;
    Vecs vectors;
  };

  SchurBasis empty_basis() const {
    return {shifted_.matrix(), shifted_.mass(), shifted_.is_symmetric(),
            std::max(settings_.tolerance, 1e-9)};
  }

  Vecs unit_vectors() const {
    Vecs vectors;
    for (PetscInt i = 0; i < shifted_.size(); ++i) {
      const Owned<Vec>& vec = vectors.emplace_back(shifted_.make_vec());
      petsc_check(VecSet(vec, 0));
      petsc_check(VecSetValue(vec, i, 1, INSERT_VALUES));
      petsc_check(VecAssemblyBegin(vec));
      petsc_check(VecAssemblyEnd(vec));
    }
    return vectors;
  }

  Found search_beside(const SchurBasis& known) {
    const auto wanted = static_cast<PetscInt>(known.size() < count_ ? count_ - known.size() : 1);
    const Owned<EPS> eps = make_eps(wanted);
    petsc_check(EPSSetDeflationSpace(eps, static_cast<PetscInt>(known.size()),
                                     handles_of(known.vectors()).data()));
    Owned<Vec> start = shifted_.make_vec();
    petsc_check(VecSetRandom(start, random_));
    petsc_check(EPSSetInitialSpace(eps, 1, start.out()));
    solve(eps);
    Found found = collect(eps);
    petsc_check(EPSErrorViewFromOptions(eps));
    petsc_check(EPSVectorsViewFromOptions(eps));
    return found;
  }

  void solve(EPS eps) {
    const PostponedViewers viewers;
    const int code = EPSSolve(eps);
    if (failure_) std::rethrow_exception(failure_);
    petsc_check(code);
  }

  Owned<EPS> make_eps(PetscInt wanted) {
    Owned<EPS> eps;
    petsc_check(EPSCreate(shifted_.block().communicator().handle(), eps.out()));
    petsc_check(EPSSetOperators(eps, shifted_.matrix(), shifted_.mass()));
    const EPSProblemType unsymmetric = shifted_.mass() != nullptr ? EPS_GNHEP : EPS_NHEP;
    petsc_check(EPSSetProblemType(eps, shifted_.is_symmetric() ? EPS_HEP : unsymmetric));
    petsc_check(EPSSetDimensions(eps, wanted, PETSC_DEFAULT, PETSC_DEFAULT));
    const auto restarts = std::min<Index>(settings_.max_iterations, largest_petsc_int);
    petsc_check(EPSSetTolerances(eps, settings_.tolerance, static_cast<PetscInt>(restarts)));
    petsc_check(EPSSetTarget(eps, 0));
    const bool inverts = !is_preconditioned_type_chosen();
    petsc_check(EPSSetWhichEigenpairs(eps, inverts ? EPS_TARGET_MAGNITUDE : EPS_SMALLEST_REAL));
    invert_with_our_solver(eps, inverts ? STSINVERT : STPRECOND);
    petsc_check(EPSSetFromOptions(eps));
    require_lowest(eps);
    return eps;
  }

  void invert_with_our_solver(EPS eps, STType use) {
    ST transform = nullptr;
    KSP ksp = nullptr;
    PC pc = nullptr;
    petsc_check(EPSGetST(eps, &transform));
    petsc_check(STSetType(transform, use));
    petsc_check(STGetKSP(transform, &ksp));
    petsc_check(KSPSetType(ksp, KSPPREONLY));
    petsc_check(KSPGetPC(ksp, &pc));
    petsc_check(PCSetType(pc, PCSHELL));
    petsc_check(PCShellSetContext(pc, this));
    petsc_check(PCShellSetApply(pc, apply_inverse));
  }

  /// An exception may not pass through PETSc, so it waits in `failure_`.
  static PetscErrorCode apply_inverse(PC pc, Vec b, Vec x) {
    ModeSearch* search = nullptr;
    PetscCall(PCShellGetContext(pc, &search));
    try {
      search->shifted_.solve(b, x);
    } catch (...) {
      search->failure_ = std::current_exception();
      return PETSC_ERR_LIB;
    }
    return 0;
  }

  static void require_lowest(EPS eps) {
    EPSWhich which{};
    double target = 0;
    petsc_check(EPSGetWhichEigenpairs(eps, &which));
    petsc_check(EPSGetTarget(eps, &target));
    if (target == 0 && (which == EPS_TARGET_MAGNITUDE || which == EPS_SMALLEST_REAL)) return;
    throw bad_input(
        "the PETSc options choose which eigenvalues to find, but it is always the lowest;\n"
        "  raise equation.count to reach others");
  }

  Found collect(EPS eps) {
    EPSConvergedReason reason{};
    PetscInt restarts = 0;
    PetscInt converged = 0;
    petsc_check(EPSGetConvergedReason(eps, &reason));
    petsc_check(EPSGetIterationNumber(eps, &restarts));
    petsc_check(EPSGetConverged(eps, &converged));
    if (reason <= 0 || converged == 0) {
      throw numerical_failure(
          fmt::format("the eigenvalues did not converge in {} ({}).\n"
                      "  Raise solver.max_iterations or solver.tolerance.",
                      iterations_in_words(restarts), EPSConvergedReasons[reason]));
    }
    Found found{};
    petsc_check(EPSGetEigenvalue(eps, 0, &found.lowest, nullptr));
    for (PetscInt i = 0; i < converged; ++i) {
      double estimate = 0;
      petsc_check(EPSGetErrorEstimate(eps, i, &estimate));
      residual_ = std::max(residual_, estimate);
      found.vectors.push_back(shifted_.make_vec());
    }
    petsc_check(EPSGetInvariantSubspace(eps, handles_of(found.vectors).data()));
    return found;
  }

  ShiftedOperator& shifted_;
  std::size_t count_;
  const SolverSettings& settings_;
  Owned<PetscRandom> random_;
  std::exception_ptr failure_;
  double residual_ = 0;
};

/// The k-th of a family of smooth functions without any symmetry, of which the first is positive.
/// They are functions of position, so that modes keep their signs from grid to grid.
double probe(const Grid& grid, std::size_t k, const Index3& global) {
  constexpr std::array<double, 3> steps{std::numbers::sqrt2, std::numbers::sqrt3, std::numbers::e};
  double decay = 0;
  double phase = 0;
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    const double along = (axis.position(global[d]) - axis.min()) / (axis.max() - axis.min());
    decay += steps[d] * along;
    phase += 4 * std::numbers::pi * std::fmod(static_cast<double>(k) * steps[d], 1) * along;
  }
  return std::exp(-decay) * std::cos(phase);
}

}  // namespace

bool has_slepc() { return true; }

void check_mode_search(ShiftedOperator& shifted, std::size_t count) {
  if (shifted.size() < static_cast<Index>(count)) {
    throw bad_input(fmt::format(
        "equation.count is {}, but the grid has only {} unknowns, and as many eigenvalues", count,
        shifted.size()));
  }
  ModeSearch(shifted, count).check_options();
}

Modes find_lowest_modes(ShiftedOperator& shifted, std::size_t count) {
  ModeSearch search(shifted, count);
  const SchurBasis basis = search.run();
  const Block& block = shifted.block();
  const auto sampled_probe = [&](std::size_t k) {
    return shifted.sample(
        [&](const Index3& point) { return probe(block.grid(), k, block.global(point)); });
  };
  Modes modes;
  modes.residual = search.residual();
  for (const Owned<Vec>& vector : basis.eigenvectors(count, sampled_probe)) {
    modes.eigenvalues.push_back(shifted.eigenvalue(basis.value(modes.shapes.size())));
    modes.shapes.push_back(shifted.function_of(vector));
  }
  return modes;
}

}  // namespace courant
