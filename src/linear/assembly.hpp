#pragma once

#include "linear/petsc.hpp"

namespace courant {

/// Must follow the last change to the entries of `matrix`. Collective.
void finish_assembly(Mat matrix);

/// Numbers a stencil's true unknowns one after another, for assembled matrices and their vectors.
class Numbering {
 public:
  /// Collective. Throws a bad-input Error if there are more unknowns than PETSc can number.
  explicit Numbering(const Stencil& a);

  /// diag(volumes)·A, which is symmetric if `a` is. With `pinned`, a singular A gets one diagonal
  /// entry doubled: that makes it regular and, for a compatible right side, changes only the
  /// constant.
  Owned<Mat> assemble(bool pinned) const;
  Owned<Vec> make_vec() const;

  /// Copies a vector's unknowns to `vec`; `weighted` multiplies them by their volumes.
  void pack(const Field& vector, Vec vec, bool weighted) const;
  void unpack(Vec vec, Field& vector) const;

 private:
  template <class Visit>
  void for_each_unknown(Visit&& visit) const;

  const Stencil& a_;
  std::array<std::vector<double>, 3> volumes_;
  PetscInt count_ = 0;
  PetscInt first_ = 0;
};

/// A itself, for the Vecs of `as_vec`: with a row of the identity for each value that is no
/// unknown.
Owned<Mat> assemble_padded(const Stencil& a);

}  // namespace courant
