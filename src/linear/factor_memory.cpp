#include "linear/factor_memory.hpp"

#include <string_view>

#include "base/buffer.hpp"

extern "C" {
[[gnu::weak]] void* blas_memory_alloc(int position);
[[gnu::weak]] void blas_memory_free(void* memory);
}

namespace courant {
namespace {

bool has_pc_type(PC pc, PCType type) {
  PetscBool has = PETSC_FALSE;
  petsc_check(PetscObjectTypeCompare(as_object(pc), type, &has));
  return has == PETSC_TRUE;
}

/// INFOG(1) of MUMPS's users' guide; 0 for any other solver.
PetscInt mumps_status([[maybe_unused]] PC pc) {
  PetscInt status = 0;
#ifdef PETSC_HAVE_MUMPS
  if (!has_pc_type(pc, PCLU) && !has_pc_type(pc, PCCHOLESKY)) return 0;
  MatSolverType package = nullptr;
  petsc_check(PCFactorGetMatSolverType(pc, &package));
  if (package == nullptr || std::string_view(package) != MATSOLVERMUMPS) return 0;
  Mat factors = nullptr;
  petsc_check(PCFactorGetMatrix(pc, &factors));
  petsc_check(MatMumpsGetInfog(factors, 1, &status));
#endif
  return status;
}

}  // namespace

void require_factor_memory(PC pc, bool may_be_wild) {
  if (has_pc_type(pc, PCMG)) {
    KSP coarsest = nullptr;
    petsc_check(PCMGGetCoarseSolve(pc, &coarsest));
    petsc_check(KSPGetPC(coarsest, &pc));
  }
  PCFailedReason reason = PC_NOERROR;
  petsc_check(PCGetFailedReason(pc, &reason));
  if (reason == PC_NOERROR) return;
  if (has_allocation_failed()) throw OutOfMemory();
  switch (mumps_status(pc)) {
    case -19:
      throw OutOfMemory("MUMPS needs more than -mat_mumps_icntl_23 allows; raise that.");
    case -8:
    case -9:
    case -17:
    case -20:
      if (may_be_wild) return;
      throw OutOfMemory(
          "MUMPS's workspace is full. Raise -mat_mumps_icntl_14, its spare room in per cent, and "
          "any limit in -mat_mumps_icntl_23.");
    default:
      if (reason == PC_FACTOR_OUTMEMORY) throw OutOfMemory();
  }
}

void reserve_blas_memory() {
  constexpr Index workspace = (Index{129} << 20) / Index{sizeof(double)};
  static bool is_reserved = blas_memory_alloc == nullptr || blas_memory_free == nullptr;
  if (is_reserved) return;
  static_cast<void>(Buffer(workspace));  // throws if there is no room
  blas_memory_free(blas_memory_alloc(0));
  is_reserved = true;
}

}  // namespace courant
