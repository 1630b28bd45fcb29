// A = R Λ L for small real matrices, whose eigenvalues are the speeds of waves.
//
// Matrices are listed row by row: entry (i, j) is number i·m + j. The speeds ascend; column k of R
// and row k of L = R⁻¹ belong to speed k. The first component of a right vector that does not
// vanish is 1, so the vectors vary continuously with the matrix, those of a repeated speed too.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "formula/expr.hpp"
#include "models/hyperbolic/pencil.hpp"

namespace courant {

/// The largest m.
constexpr int most_fields = 12;

/// Speeds that differ by less than this part of the largest count as one.
constexpr double speed_resolution = 1e-6;

/// One matrix, decomposed.
struct Eigensystem {
  explicit Eigensystem(std::span<const double> matrix);

  /// The greatest magnitude of a speed.
  double fastest() const { return std::max(-speeds.front(), speeds.back()); }
  /// An entry of r l, the projector on one wave.
  double projector(std::size_t wave, std::size_t entry) const {
    const std::size_t size = speeds.size();
    return right[entry / size * size + wave] * left[wave * size + entry % size];
  }

  /// Empty if the matrix is hyperbolic. Else what is wrong, to follow its name in a message:
  /// "has complex eigenvalues", for one.
  std::string defect;
  std::vector<double> speeds;
  std::vector<double> right;
  std::vector<double> left;
};

/// The m² entries of a matrix at each entry of a pencil, or of any row padded to whole packs.
using MatrixRows = std::span<const double* const>;

/// Decomposes rows of matrices. A result depends on its own matrix alone.
class Eigensolver {
 public:
  /// Only which entries of `matrix` are identically zero matters. They split it into diagonal
  /// blocks, whose speeds have closed forms up to a size of 3.
  explicit Eigensolver(const std::vector<Expr>& matrix);

  /// The indices in each diagonal block.
  const std::vector<std::vector<int>>& blocks() const { return blocks_; }
  /// Whether an entry lies in a diagonal block. Only `decompose` reads the others.
  bool affects_speeds(int entry) const;

  /// Fills m rows, with NaN where the speeds are not all real.
  void find_speeds(MatrixRows matrix, Span span, Rows speeds) const;
  /// Widens the bounds to take in every speed. `fastest` becomes NaN where one is not real.
  void widen_bounds(MatrixRows matrix, Span span, double* slowest, double* fastest) const;
  /// Sets `marks` to 1 there instead, within `span` exactly. True if it sets any.
  bool mark_unreal(MatrixRows matrix, Span span, double* marks) const;
  /// Fills the speeds, and m² rows each of `right` and `left`, with NaN where the matrix is not
  /// hyperbolic.
  void decompose(MatrixRows matrix, Span span, Rows speeds, Rows right, Rows left) const;

 private:
  int size_;
  std::vector<std::vector<int>> blocks_;
};

/// The m² rows of `matrix`.
std::vector<const double*> matrix_rows(Rows matrix, int size);

/// out = matrix·vectors. `out` may be `vectors`.
void multiply(MatrixRows matrix, Rows vectors, Rows out, Span span);

}  // namespace courant
