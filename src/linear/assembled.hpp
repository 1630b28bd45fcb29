#pragma once

#include <memory>

#include "linear/iteration.hpp"

namespace courant {

enum class Assembled {
  amg,
  /// GAMG with plain aggregates, which withstand strong convection: for a PETSc without hypre.
  plain_amg,
  direct,
  /// Every rank factors all of the matrix, with pivoting: for a PETSc without MUMPS.
  banded,
  cg,
  /// Every rank factors all of a small matrix.
  small_direct,
  /// A few cycles of `amg`, which unlike a Krylov method are a linear map.
  amg_cycle,
};

/// A method of PETSc's on the assembled matrix, with options of this `prefix`. Collective.
std::unique_ptr<Iteration> make_assembled(const Stencil& a, Assembled method,
                                          const char* prefix = nullptr);

/// The method of `ksp` in words.
std::string describe_assembled(const GoalKsp& ksp);

/// Makes `ksp`, which has its matrix, factor it by the `method` `direct` or `banded`. Collective.
void set_up_direct(GoalKsp& ksp, const Block& block, Assembled method);

}  // namespace courant
