// Band elimination with row interchanges (Golub and Van Loan, Matrix Computations, 4.3), in the
// reverse Cuthill–McKee order. PETSc does not pass its LAPACK on to its users.
#include "linear/banded_lu.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/error.hpp"

namespace courant {
namespace {

/// A gigabyte on every rank.
constexpr double most_band_entries = 1.25e8;

template <class Visit>
void for_each_entry(Mat matrix, PetscInt rows, Visit&& visit) {
  for (PetscInt row = 0; row < rows; ++row) {
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    const double* values = nullptr;
    petsc_check(MatGetRow(matrix, row, &count, &columns, &values));
    for (PetscInt n = 0; n < count; ++n) visit(row, columns[n], values[n]);
    petsc_check(MatRestoreRow(matrix, row, &count, &columns, &values));
  }
}

/// The new number of each unknown.
std::vector<Index> narrowing_order(Mat matrix, PetscInt size) {
  Owned<IS> rows;
  Owned<IS> columns;
  petsc_check(MatGetOrdering(matrix, MATORDERINGRCM, rows.out(), columns.out()));
  const PetscInt* old_numbers = nullptr;
  petsc_check(ISGetIndices(rows, &old_numbers));
  std::vector<Index> numbers(size);
  for (PetscInt n = 0; n < size; ++n) numbers[old_numbers[n]] = n;
  petsc_check(ISRestoreIndices(rows, &old_numbers));
  return numbers;
}

class BandedLu {
 public:
  void factor(Mat matrix) {
    load(matrix);
    for (Index k = 0; k < size_; ++k) {
      Index& pivot = pivots_[k] = k;
      for (Index i = k + 1; i < rows_end(k); ++i) {
        if (std::abs(at(i, k)) > std::abs(at(pivot, k))) pivot = i;
      }
      const Index length = columns_end(k) - k;
      double* top = &at(k, k);
      if (pivot != k) std::swap_ranges(top, top + length, &at(pivot, k));
      for (Index i = k + 1; i < rows_end(k); ++i) {
        double* row = &at(i, k);
        if (row[0] == 0) continue;
        const double multiplier = row[0] /= top[0];
        for (Index j = 1; j < length; ++j) row[j] -= multiplier * top[j];
      }
    }
  }

  /// The values of `x` are not finite if the matrix is singular.
  void solve(Vec b, Vec x) {
    const double* right = nullptr;
    petsc_check(VecGetArrayRead(b, &right));
    for (Index n = 0; n < size_; ++n) work_[numbers_[n]] = right[n];
    petsc_check(VecRestoreArrayRead(b, &right));
    substitute();
    double* solution = nullptr;
    petsc_check(VecGetArrayWrite(x, &solution));
    for (Index n = 0; n < size_; ++n) solution[n] = work_[numbers_[n]];
    petsc_check(VecRestoreArrayWrite(x, &solution));
  }

 private:
  /// Interchanges make the band twice as wide above the diagonal.
  double& at(Index row, Index column) { return band_[3 * reach_ * row + reach_ + column]; }
  Index rows_end(Index k) const { return std::min(k + reach_ + 1, size_); }
  Index columns_end(Index k) const { return std::min(k + 2 * reach_ + 1, size_); }

  void load(Mat matrix) {
    PetscInt size = 0;
    petsc_check(MatGetSize(matrix, &size, nullptr));
    size_ = size;
    numbers_ = narrowing_order(matrix, size);
    reach_ = 0;
    for_each_entry(matrix, size, [&](Index row, Index column, double /*value*/) {
      reach_ = std::max(reach_, std::abs(numbers_[row] - numbers_[column]));
    });
    const Index entries = size_ * (3 * reach_ + 1);
    if (static_cast<double>(entries) > most_band_entries) {
      throw numerical_failure(
          "these equations are singular, or need pivoting, for which they are too large without "
          "MUMPS.\n  Use fewer cells, or build courant with a PETSc configured --download-mumps.");
    }
    band_.assign(entries, 0);
    pivots_.resize(size_);
    work_.resize(size_);
    for_each_entry(matrix, size, [&](Index row, Index column, double value) {
      at(numbers_[row], numbers_[column]) = value;
    });
  }

  void substitute() {
    for (Index k = 0; k < size_; ++k) {
      std::swap(work_[k], work_[pivots_[k]]);
      for (Index i = k + 1; i < rows_end(k); ++i) work_[i] -= at(i, k) * work_[k];
    }
    for (Index k = size_; k-- > 0;) {
      for (Index j = k + 1; j < columns_end(k); ++j) work_[k] -= at(k, j) * work_[j];
      work_[k] /= at(k, k);
    }
  }

  Index size_ = 0;
  Index reach_ = 0;  ///< of the matrix from its diagonal
  std::vector<Index> numbers_;
  std::vector<Index> pivots_;
  std::vector<double> band_;
  std::vector<double> work_;
};

PetscErrorCode factor_band(PC shell) {
  return guarded([&] {
    Mat matrix = nullptr;
    petsc_check(PCGetOperators(shell, nullptr, &matrix));
    context_of<BandedLu>(shell).factor(matrix);
  });
}

PetscErrorCode solve_by_band(PC shell, Vec b, Vec x) {
  return guarded([&] { context_of<BandedLu>(shell).solve(b, x); });
}

}  // namespace

void set_banded_lu(PC pc) {
  if (Communicator(PetscObjectComm(as_object(pc))).size() > 1) {
    KSP whole = nullptr;
    petsc_check(PCSetType(pc, PCREDUNDANT));
    petsc_check(PCRedundantGetKSP(pc, &whole));
    petsc_check(KSPGetPC(whole, &pc));
  }
  petsc_check(PCSetType(pc, PCSHELL));
  petsc_check(PCShellSetContext(pc, attach(pc, BandedLu())));
  petsc_check(PCShellSetSetUp(pc, factor_band));
  petsc_check(PCShellSetApply(pc, solve_by_band));
}

}  // namespace courant
