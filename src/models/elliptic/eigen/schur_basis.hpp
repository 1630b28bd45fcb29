#pragma once

#include <vector>

#include "linear/petsc.hpp"

namespace courant {

using Vecs = std::vector<Owned<Vec>>;

/// A new Vec of the same shape.
Owned<Vec> vec_like(Vec model);
std::vector<Vec> handles_of(const Vecs& vecs);

/// An orthonormal basis Q of an invariant subspace of a matrix S, turned so that T = QᵀSQ is upper
/// triangular with the eigenvalues rising along its diagonal. They must be positive. Collective.
class SchurBasis {
 public:
  /// Eigenvalues whose relative difference is within `resolution` count as one multiple one.
  SchurBasis(Mat matrix, bool is_symmetric, double resolution)
      : matrix_(matrix), is_symmetric_(is_symmetric), resolution_(resolution) {}

  std::size_t size() const { return vectors_.size(); }
  const Vecs& vectors() const { return vectors_; }
  double value(std::size_t i) const { return triangle_[i][i]; }
  bool is_below(double first, double second) const { return first < second * (1 - resolution_); }

  /// Adds orthonormal vectors that keep the subspace invariant, then drops all but the lowest
  /// `count` eigenvalues and those equal to the last of them.
  void extend(Vecs more, std::size_t count);

  /// The first `count` eigenvectors, of norm 1. Their signs, and the choice among those of a
  /// multiple eigenvalue, follow the probes: the k-th is as near to `probe(k)` as it can be while
  /// orthogonal to those before it.
  Vecs eigenvectors(std::size_t count, const std::function<Owned<Vec>(std::size_t)>& probe) const;

 private:
  /// The coefficients of a vector in the basis.
  using Column = std::vector<double>;

  /// Where the run of eigenvalues equal to the i-th ends.
  std::size_t end_of_equals(std::size_t i) const;
  /// Sets `triangle_`, and returns the vectors of the basis that it is in.
  std::vector<Column> triangulate();
  Column coefficients(Vec vec) const;
  Owned<Vec> combination(const Column& column) const;

  Mat matrix_;
  bool is_symmetric_;
  double resolution_;
  Vecs vectors_;
  std::vector<Column> triangle_;
};

}  // namespace courant
