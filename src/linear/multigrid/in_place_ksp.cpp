#include "linear/multigrid/in_place_ksp.hpp"

#include <petsc/private/kspimpl.h>

namespace courant {
namespace {

InPlaceCycles& cycles_of(KSP ksp) {
  InPlaceCycles* cycles = nullptr;
  petsc_check(KSPGetApplicationContext(ksp, &cycles));
  return *cycles;
}

void judge_residual(KSP ksp) {
  ksp->rnorm = cycles_of(ksp).residual(ksp->its, ksp->vec_rhs, ksp->vec_sol);
  petsc_check(KSPLogResidualHistory(ksp, ksp->rnorm));
  petsc_check(KSPMonitor(ksp, ksp->its, ksp->rnorm));
  petsc_check(ksp->converged(ksp, ksp->its, ksp->rnorm, &ksp->reason, ksp->cnvP));
  if (ksp->reason == KSP_CONVERGED_ITERATING && ksp->its == ksp->max_it)
    ksp->reason = KSP_DIVERGED_ITS;
}

PetscErrorCode solve(KSP ksp) {
  return guarded([&] {
    ksp->its = 0;
    for (judge_residual(ksp); ksp->reason == KSP_CONVERGED_ITERATING; judge_residual(ksp)) {
      cycles_of(ksp).cycle(ksp->its, ksp->vec_rhs, ksp->vec_sol, ksp->work[0]);
      ++ksp->its;
    }
  });
}

PetscErrorCode create(KSP ksp) {
  ksp->ops->setup = [](KSP self) { return KSPSetWorkVecs(self, 1); };
  ksp->ops->solve = solve;
  ksp->ops->destroy = KSPDestroyDefault;
  ksp->ops->buildsolution = KSPBuildSolutionDefault;
  ksp->ops->buildresidual = KSPBuildResidualDefault;
  return KSPSetSupportedNorm(ksp, KSP_NORM_UNPRECONDITIONED, PC_LEFT, 1);
}

}  // namespace

void set_in_place(KSP ksp, InPlaceCycles& cycles) {
  petsc_check(KSPRegister(in_place_ksp, create));
  petsc_check(KSPSetType(ksp, in_place_ksp));
  petsc_check(KSPSetApplicationContext(ksp, &cycles));
}

}  // namespace courant
