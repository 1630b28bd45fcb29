#pragma once

#include <span>
#include <vector>

#include "base/index.hpp"

namespace courant {

/// Zero at first. Rows are contiguous, and padded with zeros.
class DenseMatrix {
 public:
  DenseMatrix(Index rows, Index columns);

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  double* row(Index i) { return values_.data() + i * stride_; }
  const double* row(Index i) const { return values_.data() + i * stride_; }
  /// All the rows, with their padding.
  std::span<double> values() { return values_; }

  void add(double factor, const DenseMatrix& other);
  void scale(double factor);
  /// Zeroes entries under 1e-100 of the norm, whose products would underflow, which is slow.
  void drop_negligible();
  DenseMatrix operator*(const DenseMatrix& right) const;
  /// Entry `i` of the product with `x`.
  double row_times(Index i, std::span<const double> x) const;
  /// The largest sum of magnitudes in a row.
  double norm() const;

 private:
  Index rows_;
  Index columns_;
  Index stride_;
  std::vector<double> values_;
};

/// The functions φ₀ = exp and φₖ₊₁(z) = (φₖ(z) − 1/k!)/z of a matrix Z.
struct Exponential {
  /// exp(Z) − I. With the identity added, rounding would swamp what is being doubled.
  DenseMatrix increment;
  /// φ₁(Z) B, φ₂(Z) B, ...
  std::vector<DenseMatrix> responses;
};

/// Sums the series for Z/2ᴺ and doubles it N times (Zhong and Zhu 1995), with `count` responses.
Exponential exponential(DenseMatrix z, const DenseMatrix& b, int count);

}  // namespace courant
