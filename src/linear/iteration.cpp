#include "linear/iteration.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "linear/factor_memory.hpp"

namespace courant {
namespace {

bool has_option(KSP ksp, const char* name) {
  const char* prefix = nullptr;
  PetscBool found = PETSC_FALSE;
  petsc_check(KSPGetOptionsPrefix(ksp, &prefix));
  petsc_check(PetscOptionsHasName(nullptr, prefix, name, &found));
  return found == PETSC_TRUE;
}

}  // namespace

GoalKsp::GoalKsp(const Block& block, const char* prefix, KSPType type, int window, double slow_rate)
    : window_(window), slow_rate_(slow_rate) {
  petsc_check(KSPCreate(block.communicator().handle(), ksp_.out()));
  petsc_check(KSPSetOptionsPrefix(ksp_, prefix));
  petsc_check(KSPSetType(ksp_, type));
  const auto test = [](KSP, PetscInt iteration, double residual, KSPConvergedReason* reason,
                       void* self) {
    *reason = static_cast<GoalKsp*>(self)->judge(iteration, residual);
    return 0;
  };
  petsc_check(KSPSetConvergenceTest(ksp_, test, this, nullptr));
}

PC GoalKsp::preconditioner() const {
  PC pc = nullptr;
  petsc_check(KSPGetPC(ksp_, &pc));
  return pc;
}

void GoalKsp::read_options() {
  petsc_check(KSPSetFromOptions(ksp_));
  PetscBool has_true_norm = PETSC_FALSE;
  petsc_check(PetscObjectTypeCompareAny(as_object(ksp_), &has_true_norm, KSPRICHARDSON, KSPCG,
                                        KSPGMRES, KSPFGMRES, KSPBCGS, KSPGCR, ""));
  if (has_true_norm == PETSC_TRUE && !has_option(ksp_, "-ksp_norm_type") &&
      !has_option(ksp_, "-ksp_pc_side")) {
    petsc_check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
  }
  PetscBool is_one_shot = PETSC_FALSE;
  petsc_check(PetscObjectTypeCompare(as_object(ksp_), KSPPREONLY, &is_one_shot));
  petsc_check(
      KSPSetInitialGuessNonzero(ksp_, is_one_shot == PETSC_TRUE ? PETSC_FALSE : PETSC_TRUE));
}

void GoalKsp::set_up() {
  petsc_check(KSPSetUp(ksp_));
  require_factor_memory(preconditioner());
}

Headway GoalKsp::solve(Vec b, Vec x, const Goal& goal) {
  goal_ = goal;
  const auto most = static_cast<PetscInt>(
      std::min<Index>(goal.most_iterations, std::numeric_limits<int>::max() - 1));
  petsc_check(KSPSetTolerances(ksp_, std::min(goal.reduction, 0.99), 0, PETSC_DEFAULT, most));
  const PetscErrorCode code = KSPSolve(ksp_, b, x);
  // A solve cut short keeps vectors that are not its own, so it must never be destroyed.
  if (code != 0) PetscObjectReference(as_object(ksp_));
  petsc_check(code);
  PetscInt iterations = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  petsc_check(KSPGetIterationNumber(ksp_, &iterations));
  petsc_check(KSPGetConvergedReason(ksp_, &reason));
  if (reason < 0) require_factor_memory(preconditioner());
  return {iterations, reason > 0};
}

KSPConvergedReason GoalKsp::judge(PetscInt iteration, double residual) {
  if (iteration == 0) residuals_.clear();
  residuals_.resize(iteration + 1, residual);
  if (!std::isfinite(residual)) return KSP_DIVERGED_NANORINF;
  if (residual <= goal_.reduction * residuals_.front()) return KSP_CONVERGED_RTOL;
  if (residual > 1e8 * residuals_.front()) return KSP_DIVERGED_DTOL;
  if (iteration <= window_) return KSP_CONVERGED_ITERATING;
  // Even a patient iteration pauses when it stands still, since it may be at rounding level.
  const double rate = std::pow(residual / residuals_[iteration - window_], 1.0 / window_);
  return rate > (goal_.is_patient ? 0.999 : slow_rate_) ? KSP_DIVERGED_BREAKDOWN
                                                        : KSP_CONVERGED_ITERATING;
}

}  // namespace courant
