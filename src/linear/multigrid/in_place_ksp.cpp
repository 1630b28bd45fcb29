#include "linear/multigrid/in_place_ksp.hpp"

#include <petsc/private/kspimpl.h>

#include <cmath>

#include "linear/stencil_row.hpp"

namespace courant {
namespace {

double residual_norm(const Stencil& a, const Field& b, const Field& x) {
  const FilledGhosts ghosts(*a.block, x);
  const double* right = b.data();
  Pack sum(0);
  for_each_unknown_pack(a, x, [&](const auto& row, Index at, Index i, const Mask& is_unknown) {
    const Pack r = select(is_unknown, load(right + at) - row.product(i), Pack(0));
    sum = mul_add(r, r, sum);
  });
  return std::sqrt(a.block->communicator().sum(hadd(sum)));
}

void judge_residual(KSP ksp) {
  const Stencil* context = nullptr;
  petsc_check(KSPGetApplicationContext(ksp, &context));
  const Stencil& a = *context;
  constexpr auto read = VecField::Access::read;
  ksp->rnorm = residual_norm(a, *VecField(ksp->vec_rhs, a.layout, read),
                             *VecField(ksp->vec_sol, a.layout, read));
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
      PetscInt cycles = 0;
      PCRichardsonConvergedReason reason{};
      petsc_check(PCApplyRichardson(ksp->pc, ksp->vec_rhs, ksp->vec_sol, ksp->work[0], 0, 0, 0, 1,
                                    PETSC_FALSE, &cycles, &reason));
      ++ksp->its;
    }
  });
}

PetscErrorCode create(KSP ksp) {
  ksp->ops->setup = [](KSP self) {
    return KSPSetWorkVecs(self, 1);
  };  // asked for, but never written
  ksp->ops->solve = solve;
  ksp->ops->destroy = KSPDestroyDefault;
  ksp->ops->buildsolution = KSPBuildSolutionDefault;
  ksp->ops->buildresidual = KSPBuildResidualDefault;
  return KSPSetSupportedNorm(ksp, KSP_NORM_UNPRECONDITIONED, PC_LEFT, 1);
}

}  // namespace

void set_in_place(KSP ksp, const Stencil& a) {
  petsc_check(KSPRegister(in_place_ksp, create));
  petsc_check(KSPSetType(ksp, in_place_ksp));
  petsc_check(KSPSetApplicationContext(ksp, const_cast<Stencil*>(&a)));
}

}  // namespace courant
