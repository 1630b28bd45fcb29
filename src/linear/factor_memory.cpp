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

/// INFOG(1) and ICNTL(23) of MUMPS's users' guide; 0 for any other solver.
struct MumpsState {
  PetscInt status = 0;
  PetscInt megabytes_allowed = 0;
};

MumpsState mumps_state([[maybe_unused]] PC pc) {
  MumpsState state;
#ifdef PETSC_HAVE_MUMPS
  if (!has_pc_type(pc, PCLU) && !has_pc_type(pc, PCCHOLESKY)) return state;
  MatSolverType package = nullptr;
  petsc_check(PCFactorGetMatSolverType(pc, &package));
  if (package == nullptr || std::string_view(package) != MATSOLVERMUMPS) return state;
  Mat factors = nullptr;
  petsc_check(PCFactorGetMatrix(pc, &factors));
  petsc_check(MatMumpsGetInfog(factors, 1, &state.status));
  petsc_check(MatMumpsGetIcntl(factors, 23, &state.megabytes_allowed));
#endif
  return state;
}

}  // namespace

void require_factor_memory(PC pc) {
  if (has_pc_type(pc, PCMG)) {
    KSP coarsest = nullptr;
    petsc_check(PCMGGetCoarseSolve(pc, &coarsest));
    petsc_check(KSPGetPC(coarsest, &pc));
  }
  PCFailedReason reason = PC_NOERROR;
  petsc_check(PCGetFailedReason(pc, &reason));
  if (reason == PC_NOERROR) return;
  if (has_allocation_failed()) throw OutOfMemory();
  const auto [status, megabytes_allowed] = mumps_state(pc);
  const bool has_overflowed = status == -8 || status == -9 || status == -17 || status == -20;
  if (status == -19 || (has_overflowed && megabytes_allowed > 0)) {
    throw OutOfMemory("MUMPS needs more than -mat_mumps_icntl_23 allows; raise that.");
  }
  if (reason == PC_FACTOR_OUTMEMORY && !has_overflowed) throw OutOfMemory();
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
