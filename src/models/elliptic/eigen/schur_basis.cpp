#include "models/elliptic/eigen/schur_basis.hpp"

#include <algorithm>
#include <iterator>

namespace courant {
namespace {

std::vector<std::vector<double>> columns_of(DS dense, DSMatType which, PetscInt size) {
  PetscScalar* values = nullptr;
  petsc_check(DSGetArray(dense, which, &values));
  std::vector<std::vector<double>> columns;
  for (Index j = 0; j < size; ++j) columns.emplace_back(values + j * size, values + (j + 1) * size);
  petsc_check(DSRestoreArray(dense, which, &values));
  return columns;
}

void remove_component(Vec vec, Vec unit) {
  double component = 0;
  petsc_check(VecDot(vec, unit, &component));
  petsc_check(VecAXPY(vec, -component, unit));
}

}  // namespace

Owned<Vec> vec_like(Vec model) {
  Owned<Vec> vec;
  petsc_check(VecDuplicate(model, vec.out()));
  return vec;
}

std::vector<Vec> handles_of(const Vecs& vecs) { return {vecs.begin(), vecs.end()}; }

void SchurBasis::extend(Vecs more, std::size_t count) {
  std::ranges::move(more, std::back_inserter(vectors_));
  const std::vector<Column> turned = triangulate();
  const std::size_t kept = count < size() ? end_of_equals(count - 1) : size();
  Vecs lowest;
  for (std::size_t i = 0; i < kept; ++i) lowest.push_back(combination(turned[i]));
  vectors_ = std::move(lowest);
}

Vecs SchurBasis::eigenvectors(std::size_t count,
                              const std::function<Owned<Vec>(std::size_t)>& probe) const {
  Vecs found;
  for (std::size_t begin = 0; begin < count; begin = found.size()) {
    const std::size_t end = end_of_equals(begin);
    for (std::size_t i = begin; i < std::min(end, count); ++i) {
      Column column = coefficients(probe(i - begin));
      std::fill(column.begin() + static_cast<Index>(end), column.end(), 0);
      // Back-substitution in (S − μM) y = 0.
      for (std::size_t row = begin; row-- > 0;) {
        double sum = 0;
        for (std::size_t j = row + 1; j < end; ++j) sum += entry(row, j, value(i)) * column[j];
        column[row] = -sum / entry(row, row, value(i));
      }
      Owned<Vec> vector = combination(column);
      for (std::size_t j = begin; j < i; ++j) remove_component(vector, found[j]);
      petsc_check(VecNormalize(vector, nullptr));
      found.push_back(std::move(vector));
    }
  }
  return found;
}

std::size_t SchurBasis::end_of_equals(std::size_t i) const {
  std::size_t end = i + 1;
  while (end < size() && !is_below(value(end - 1), value(end))) ++end;
  return end;
}

std::vector<SchurBasis::Column> SchurBasis::triangulate() {
  const auto order = static_cast<PetscInt>(size());
  Owned<DS> dense;
  petsc_check(DSCreate(PETSC_COMM_SELF, dense.out()));
  const bool has_mass = mass_ != nullptr;
  const DSType unsymmetric = has_mass ? DSGNHEP : DSNHEP;
  petsc_check(DSSetType(dense, is_symmetric_ ? DSHEP : unsymmetric));
  petsc_check(DSAllocate(dense, order));
  petsc_check(DSSetDimensions(dense, order, 0, 0));
  SlepcSC sorting = nullptr;
  petsc_check(DSGetSlepcSC(dense, &sorting));
  sorting->comparison = SlepcCompareSmallestMagnitude;

  project(matrix_, dense, DS_MAT_A);
  if (has_mass) project(mass_, dense, DS_MAT_B);
  values_.resize(size());
  Column imaginary(size());
  petsc_check(DSSetState(dense, DS_STATE_RAW));
  petsc_check(DSSolve(dense, values_.data(), imaginary.data()));
  petsc_check(DSSort(dense, values_.data(), imaginary.data(), nullptr, nullptr, nullptr));
  triangle_ = columns_of(dense, DS_MAT_A, order);
  if (has_mass) mass_triangle_ = columns_of(dense, DS_MAT_B, order);
  return columns_of(dense, DS_MAT_Q, order);
}

void SchurBasis::project(Mat matrix, DS dense, DSMatType which) const {
  PetscScalar* projected = nullptr;
  petsc_check(DSGetArray(dense, which, &projected));
  const Owned<Vec> image = vec_like(vectors_.front());
  for (std::size_t j = 0; j < size(); ++j) {
    petsc_check(MatMult(matrix, vectors_[j], image));
    std::ranges::copy(coefficients(image), projected + j * size());
  }
  petsc_check(DSRestoreArray(dense, which, &projected));
}

double SchurBasis::entry(std::size_t row, std::size_t column, double mu) const {
  const double identity = row == column ? 1 : 0;
  return triangle_[column][row] - mu * (mass_ != nullptr ? mass_triangle_[column][row] : identity);
}

SchurBasis::Column SchurBasis::coefficients(Vec vec) const {
  Column column(size());
  petsc_check(
      VecMDot(vec, static_cast<PetscInt>(size()), handles_of(vectors_).data(), column.data()));
  return column;
}

Owned<Vec> SchurBasis::combination(const Column& column) const {
  Owned<Vec> vec = vec_like(vectors_.front());
  petsc_check(VecSet(vec, 0));
  petsc_check(
      VecMAXPY(vec, static_cast<PetscInt>(size()), column.data(), handles_of(vectors_).data()));
  return vec;
}

}  // namespace courant
