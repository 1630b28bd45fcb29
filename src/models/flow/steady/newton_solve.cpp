#include "models/flow/steady/newton_solve.hpp"

#include <fmt/format.h>
#include <petscsnes.h>

#include "linear/assembly.hpp"
#include "linear/factor_memory.hpp"
#include "linear/packages.hpp"
#include "linear/petsc_versions.hpp"

namespace courant {
namespace {

/// After a step of this share of the state, the error is about its square.
constexpr double small_step = 0.02;
constexpr double linear_reduction = 1e-4;
constexpr double rough_linear_reduction = 1e-3;
constexpr PetscInt krylov_restart = 20;
constexpr PetscInt most_krylov_iterations = 40;
/// Up to here it is quickest that each rank factors the whole matrix.
constexpr double most_redundant_nodes = 2e4;

void choose_factorisation(KSP ksp, const FlowLevel& level) {
  PC pc = nullptr;
  petsc_check(KSPSetType(ksp, KSPPREONLY));
  petsc_check(KSPGetPC(ksp, &pc));
  petsc_check(PCSetType(pc, level.block().communicator().size() > 1 ? PCREDUNDANT : PCLU));
  if (petsc_has("mumps") && level.nodes() > most_redundant_nodes) {
    petsc_check(PCSetType(pc, PCLU));
    petsc_check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
    reserve_blas_memory();
  }
}

/// Each rank's incomplete factors, under GMRES, which keeps them from diverging in fast flow.
void choose_smoothing(KSP smoother, int sweeps) {
  PC pc = nullptr;
  petsc_check(KSPSetType(smoother, KSPGMRES));
  petsc_check(KSPGMRESSetRestart(smoother, std::max(sweeps, 1)));
  petsc_check(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, sweeps));
  petsc_check(KSPGetPC(smoother, &pc));
  petsc_check(PCSetType(pc, PCBJACOBI));
}

void choose_coupled_multigrid(KSP ksp, FlowLevels levels, const MultigridSettings& cycle) {
  PC pc = nullptr;
  petsc_check(KSPSetType(ksp, KSPFGMRES));
  petsc_check(KSPGMRESSetRestart(ksp, krylov_restart));
  petsc_check(KSPGetPC(ksp, &pc));
  petsc_check(PCSetType(pc, PCMG));
  const auto count = static_cast<PetscInt>(levels.size());
  petsc_check(PCMGSetLevels(pc, count, nullptr));
  petsc_check(PCMGSetCycleType(pc, cycle.w_cycle ? PC_MG_CYCLE_W : PC_MG_CYCLE_V));
  for (PetscInt n = 0; n < count; ++n) {
    const FlowLevel& level = *levels[n];
    KSP smoother = nullptr;
    petsc_check(PCMGGetSmoother(pc, n, &smoother));
    petsc_check(KSPSetOperators(smoother, level.jacobian(), level.jacobian()));
    if (n == 0) {
      choose_factorisation(smoother, level);
      continue;
    }
    petsc_check(PCMGSetInterpolation(pc, n, level.interpolation()));
    petsc_check(PCMGSetRestriction(pc, n, level.restriction()));
    choose_smoothing(smoother, cycle.pre);
    if (cycle.post == cycle.pre) continue;
    petsc_check(PCMGGetSmootherUp(pc, n, &smoother));
    choose_smoothing(smoother, cycle.post);
  }
}

class FlowSnes {
 public:
  FlowSnes(FlowLevels levels, const SolverSettings& settings, const NewtonGoal& goal)
      : level_(*levels.back()), tolerance_(settings.tolerance), is_final_(goal.is_final) {
    petsc_check(SNESCreate(level_.block().communicator().handle(), snes_.out()));
    petsc_check(SNESSetOptionsPrefix(snes_, goal.options_prefix));
    petsc_check(SNESSetFunction(snes_, nullptr, on_function, this));
    petsc_check(SNESSetJacobian(snes_, level_.jacobian(), level_.jacobian(), on_jacobian, this));
    petsc_check(SNESSetConvergenceTest(snes_, on_iterate, this, nullptr));
    petsc_check(SNESSetTolerances(snes_, 0, 0, 0, static_cast<PetscInt>(goal.most_steps),
                                  unlimited_evaluations));
    SNESLineSearch search = nullptr;
    petsc_check(SNESGetLineSearch(snes_, &search));
    petsc_check(SNESLineSearchSetType(search, full_step_search));

    petsc_check(SNESGetKSP(snes_, &ksp_));
    if (levels.size() == 1) {
      choose_factorisation(ksp_, level_);
    } else {
      choose_coupled_multigrid(ksp_, levels, settings.multigrid);
    }
    petsc_check(KSPSetTolerances(ksp_, is_final_ ? linear_reduction : rough_linear_reduction,
                                 PETSC_DEFAULT, PETSC_DEFAULT, most_krylov_iterations));
    petsc_check(SNESSetFromOptions(snes_));
  }

  NewtonOutcome solve() {
    level_.impose_sides();
    petsc_check(SNESSolve(snes_, nullptr, level_.solution()));
    SNESConvergedReason reason{};
    PetscInt steps = 0;
    PetscInt iterations = 0;
    petsc_check(SNESGetConvergedReason(snes_, &reason));
    petsc_check(SNESGetIterationNumber(snes_, &steps));
    petsc_check(KSPGetTotalIterations(ksp_, &iterations));
    PC pc = nullptr;
    petsc_check(KSPGetPC(ksp_, &pc));
    if (reason < 0) require_factor_memory(pc);
    using End = NewtonOutcome::End;
    const End failure =
        reason == SNES_DIVERGED_LINEAR_SOLVE ? End::linear_solver_stalled : End::diverged;
    return {reason > 0 ? End::converged : failure, steps, iterations, residual_.relative(),
            method()};
  }

 private:
  std::string method() const {
    PC pc = nullptr;
    KSPType krylov = nullptr;
    PCType type = nullptr;
    petsc_check(KSPGetPC(ksp_, &pc));
    petsc_check(KSPGetType(ksp_, &krylov));
    petsc_check(PCGetType(pc, &type));
    const std::string_view name = type;
    if (name == PCLU || name == PCREDUNDANT) return "direct LU factorisation";
    if (name != PCMG) return fmt::format("{} with the preconditioner {}", krylov, name);
    PetscInt grids = 0;
    petsc_check(PCMGGetLevels(pc, &grids));
    return fmt::format("{} with coupled multigrid on {} grids", krylov, grids);
  }

  /// Steps that grow show a start too far off, whatever the scale of the equations (Deuflhard
  /// 2004).
  SNESConvergedReason judge(PetscInt iteration, double size, double step) {
    if (residual_.is_within(tolerance_)) return SNES_CONVERGED_FNORM_RELATIVE;
    if (iteration == 0) return SNES_CONVERGED_ITERATING;
    const double previous = std::exchange(last_step_, step);
    if (step > small_step * size) {
      return iteration > 2 && step > previous ? SNES_DIVERGED_DTOL : SNES_CONVERGED_ITERATING;
    }
    return is_final_ ? SNES_CONVERGED_ITERATING : SNES_CONVERGED_SNORM_RELATIVE;
  }

  static PetscErrorCode on_function(SNES /*snes*/, Vec state, Vec residual, void* context) {
    auto& self = *static_cast<FlowSnes*>(context);
    return guarded([&] { self.residual_ = self.level_.evaluate(state, residual); });
  }

  static PetscErrorCode on_jacobian(SNES /*snes*/, Vec state, Mat a, Mat p, void* context) {
    return guarded([&] {
      static_cast<FlowSnes*>(context)->level_.linearize(state);
      if (a != p) finish_assembly(a);  // -snes_mf_operator
    });
  }

  /// PETSc's own test follows ours, so that -snes_rtol and the like can end a solve sooner.
  static PetscErrorCode on_iterate(SNES snes, PetscInt iteration, PetscReal size, PetscReal step,
                                   PetscReal residual, SNESConvergedReason* reason, void* context) {
    *reason = static_cast<FlowSnes*>(context)->judge(iteration, size, step);
    if (*reason != SNES_CONVERGED_ITERATING) return 0;
    return SNESConvergedDefault(snes, iteration, size, step, residual, reason, nullptr);
  }

  FlowLevel& level_;
  double tolerance_;
  bool is_final_;
  Owned<SNES> snes_;
  KSP ksp_ = nullptr;
  FlowResidual residual_;
  double last_step_ = 0;
};

}  // namespace

NewtonOutcome solve_by_newton(FlowLevels levels, const SolverSettings& settings,
                              const NewtonGoal& goal) {
  const Working working(levels.size() == 1 ? direct_solver_work : Workload{"coupled multigrid"});
  return FlowSnes(levels, settings, goal).solve();
}

}  // namespace courant
