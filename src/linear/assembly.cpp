#include "linear/assembly.hpp"

#include <algorithm>

#include "linear/index_limit.hpp"

namespace courant {
namespace {

bool is_unknown(const Stencil& a, const Index3& point) {
  return !a.has_fixed_points || a.fixed[point] == 0;
}

Owned<Mat> make_aij(const Stencil& a, PetscInt rows) {
  const PetscInt couplings = 2 * a.dimensions();
  Owned<Mat> matrix;
  petsc_check(MatCreateAIJ(a.block->communicator().handle(), rows, rows, PETSC_DETERMINE,
                           PETSC_DETERMINE, std::min(couplings + 1, rows), nullptr, couplings,
                           nullptr, matrix.out()));
  return matrix;
}

/// Adds `weight` times the row of `point`. `numbers` holds each unknown's number plus one, ghosts
/// included, and 0 elsewhere: that gives column −1, which PETSc passes over.
void add_row(Mat matrix, const Stencil& a, const Field& numbers, const Index3& point, double weight,
             double diagonal) {
  const auto number = [&](const Index3& at) { return static_cast<PetscInt>(numbers[at]) - 1; };
  std::array<PetscInt, 7> columns{number(point)};
  std::array<double, 7> values{weight * diagonal};
  PetscInt count = 1;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    for (const int step : {-1, 1}) {
      Index3 other = point;
      other[axis] += step;
      columns[count] = number(other);
      values[count++] = -weight * (step < 0 ? a.lower : a.upper)[axis][point];
    }
  }
  petsc_check(
      MatSetValues(matrix, 1, columns.data(), count, columns.data(), values.data(), ADD_VALUES));
}

Index count_before(const Communicator& ranks, Index own) {
  require_indexable(ranks, own);
  Index through = 0;
  MPI_Scan(&own, &through, 1, MPI_INT64_T, MPI_SUM, ranks.handle());
  return through - own;
}

}  // namespace

void finish_assembly(Mat matrix) {
  petsc_check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  petsc_check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

template <class Visit>
void Numbering::for_each_unknown(Visit&& visit) const {
  Index number = 0;
  for_each_point(a_.unknowns, [&](const Index3& point) {
    if (!is_unknown(a_, point)) return;
    visit(point, number++, volumes_[0][point[0]] * volumes_[1][point[1]] * volumes_[2][point[2]]);
  });
}

Numbering::Numbering(const Stencil& a) : a_(a), volumes_(axis_volumes(*a.block)) {
  Index count = 0;
  for_each_unknown([&](const Index3& /*point*/, Index /*number*/, double /*volume*/) { ++count; });
  first_ = static_cast<PetscInt>(count_before(a.block->communicator(), count));
  count_ = static_cast<PetscInt>(count);
}

Owned<Mat> Numbering::assemble(bool pinned) const {
  Field numbers = a_.make_vector();
  for_each_unknown([&](const Index3& point, Index number, double /*volume*/) {
    numbers[point] = static_cast<double>(first_ + number + 1);
  });
  Halo(*a_.block).exchange({&numbers, 1});
  Owned<Mat> matrix = make_aij(a_, count_);
  for_each_unknown([&](const Index3& point, Index number, double volume) {
    const bool is_pin = pinned && a_.is_singular && first_ + number == 0;
    double diagonal = a_.diagonal(point);
    if (is_pin) diagonal = diagonal != 0 ? 2 * diagonal : 1;
    add_row(matrix, a_, numbers, point, volume, diagonal);
  });
  finish_assembly(matrix);
  return matrix;
}

Owned<Vec> Numbering::make_vec() const {
  Owned<Vec> vec;
  petsc_check(VecCreate(a_.block->communicator().handle(), vec.out()));
  petsc_check(VecSetSizes(vec, count_, PETSC_DETERMINE));
  petsc_check(VecSetType(vec, VECSTANDARD));
  return vec;
}

void Numbering::pack(const Field& vector, Vec vec, bool weighted) const {
  double* values = nullptr;
  petsc_check(VecGetArrayWrite(vec, &values));
  for_each_unknown([&](const Index3& point, Index number, double volume) {
    values[number] = weighted ? volume * vector[point] : vector[point];
  });
  petsc_check(VecRestoreArrayWrite(vec, &values));
}

void Numbering::unpack(Vec vec, Field& vector) const {
  const double* values = nullptr;
  petsc_check(VecGetArrayRead(vec, &values));
  if (a_.has_fixed_points) vector.fill(0);
  for_each_unknown([&](const Index3& point, Index number, double /*volume*/) {
    vector[point] = values[number];
  });
  petsc_check(VecRestoreArrayRead(vec, &values));
}

Owned<Mat> assemble_padded(const Stencil& a) {
  const Index first = count_before(a.block->communicator(), a.layout.size);
  Field numbers = a.make_vector();
  for_each_point(a.unknowns, [&](const Index3& point) {
    numbers[point] = static_cast<double>(first + a.layout.origin + a.layout.offset(point) + 1);
  });
  Owned<Mat> matrix = make_aij(a, static_cast<PetscInt>(a.layout.size));
  for (Index i = 0; i < a.layout.size; ++i) {
    const auto row = static_cast<PetscInt>(first + i);
    if (numbers.storage()[i] == 0) petsc_check(MatSetValue(matrix, row, row, 1, ADD_VALUES));
  }
  Halo(*a.block).exchange({&numbers, 1});
  for_each_point(a.unknowns, [&](const Index3& point) {
    add_row(matrix, a, numbers, point, 1, a.diagonal(point));
  });
  finish_assembly(matrix);
  return matrix;
}

}  // namespace courant
