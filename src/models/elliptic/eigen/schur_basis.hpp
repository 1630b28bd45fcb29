#pragma once

#include <slepcds.h>

#include <vector>

#include "linear/petsc.hpp"

namespace courant {

using Vecs = std::vector<Owned<Vec>>;

/// A new Vec of the same shape.
Owned<Vec> vec_like(Vec model);
std::vector<Vec> handles_of(const Vecs& vecs);

/// An orthonormal basis of an invariant subspace of S x = μ M x, turned so that the problem is
/// upper triangular in it, with the eigenvalues rising. They must be positive. Collective.
class SchurBasis {
 public:
  /// A null `mass` is the identity, and only then may the problem be called symmetric. Eigenvalues
  /// whose relative difference is within `resolution` count as one multiple one.
  SchurBasis(Mat matrix, Mat mass, bool is_symmetric, double resolution)
      : matrix_(matrix), mass_(mass), is_symmetric_(is_symmetric), resolution_(resolution) {}

  std::size_t size() const { return vectors_.size(); }
  const Vecs& vectors() const { return vectors_; }
  double value(std::size_t i) const { return values_[i]; }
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
  /// Sets the eigenvalues and the triangles, and returns the vectors of the basis that they are in.
  std::vector<Column> triangulate();
  void project(Mat matrix, DS dense, DSMatType which) const;
  /// An entry of the triangle S − μM.
  double entry(std::size_t row, std::size_t column, double mu) const;
  Column coefficients(Vec vec) const;
  Owned<Vec> combination(const Column& column) const;

  Mat matrix_;
  Mat mass_;
  bool is_symmetric_;
  double resolution_;
  Vecs vectors_;
  Column values_;
  std::vector<Column> triangle_;
  std::vector<Column> mass_triangle_;
};

}  // namespace courant
