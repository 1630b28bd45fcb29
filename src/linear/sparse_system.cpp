#include "linear/sparse_system.hpp"

#include <algorithm>

#include "linear/assembled.hpp"
#include "linear/assembly.hpp"
#include "linear/index_limit.hpp"

namespace courant {
namespace {

/// What rounding may leave of the residual after a factorisation; more means a singular matrix.
constexpr double worst_direct_residual = 1e-6;

PetscInt local_unknowns(const Block& block, int components) {
  const Index own = block.box().size() * components;
  require_indexable(block.communicator(), own);
  return static_cast<PetscInt>(own);
}

double length_of(Vec vec) {
  double length = 0;
  petsc_check(VecNorm(vec, NORM_2, &length));
  return length;
}

}  // namespace

SparseSystem::SparseSystem(const Block& block, int components, Index reach, int couplings,
                           const SparseSettings& settings)
    : block_(block),
      settings_(settings),
      numbers_(Layout(block.count(), block.dimensions(), reach)) {
  const PetscInt size = local_unknowns(block, components);
  const PetscInt row = couplings * components;
  petsc_check(MatCreate(block.communicator().handle(), matrix_.out()));
  petsc_check(MatSetSizes(matrix_, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  petsc_check(MatSetBlockSize(matrix_, components));
  petsc_check(MatSetType(matrix_, MATAIJ));
  petsc_check(MatSeqAIJSetPreallocation(matrix_, std::min(row, size), nullptr));
  petsc_check(MatMPIAIJSetPreallocation(matrix_, std::min(row, size), nullptr, row, nullptr));
  petsc_check(MatCreateVecs(matrix_, solution_.out(), right_.out()));
  petsc_check(VecDuplicate(right_, residual_.out()));

  PetscInt first = 0;
  petsc_check(MatGetOwnershipRange(matrix_, &first, nullptr));
  PetscInt next = first / components;
  for_each_point(block.box(), [&](const Index3& point) { numbers_[point] = next++; });
  Halo(block).exchange({&numbers_, 1});
}

void SparseSystem::clear() {
  petsc_check(MatZeroEntries(matrix_));
  is_assembled_ = false;
}

void SparseSystem::add(const Index3& point, const Index3& other, std::span<const double> weights) {
  const auto row = static_cast<PetscInt>(numbers_[point]);
  const auto column = static_cast<PetscInt>(numbers_[other]);
  petsc_check(MatSetValuesBlocked(matrix_, 1, &row, 1, &column, weights.data(), ADD_VALUES));
}

SolveReport SparseSystem::solve(std::span<double> values) {
  if (!std::exchange(is_assembled_, true)) finish_assembly(matrix_);
  double* right = nullptr;
  petsc_check(VecGetArray(right_, &right));
  std::ranges::copy(values, right);
  petsc_check(VecRestoreArray(right_, &right));
  const double size = length_of(right_);
  if (size == 0) return {.converged = true};

  SolveReport report = attempt(size);
  if (!report.converged && !is_direct() && report.iterations < settings_.max_iterations) {
    const Index wasted = report.iterations;
    turn_direct();
    report = attempt(size);
    report.iterations += wasted;
  }
  const double* solution = nullptr;
  petsc_check(VecGetArrayRead(solution_, &solution));
  std::copy_n(solution, values.size(), values.begin());
  petsc_check(VecRestoreArrayRead(solution_, &solution));
  return report;
}

SolveReport SparseSystem::attempt(double size) {
  if (!ksp_) {
    ksp_.emplace(block_, nullptr, is_direct() ? KSPPREONLY : KSPGMRES, 60, 0.97);
    petsc_check(KSPSetOperators(ksp_->handle(), matrix_, matrix_));
    if (is_direct()) {
      set_up_direct(*ksp_, block_);
    } else {
      ksp_->read_options();
    }
  }
  petsc_check(VecSet(solution_, 0));
  // GMRES only estimates its residual, so it aims lower.
  const Headway headway =
      ksp_->solve(right_, solution_, {0.5 * settings_.tolerance, settings_.max_iterations, false});
  petsc_check(MatResidual(matrix_, right_, solution_, residual_));
  const double residual = length_of(residual_) / size;
  const double allowed = is_direct() ? worst_direct_residual : settings_.tolerance;
  return {residual <= allowed, headway.iterations, residual};
}

void SparseSystem::turn_direct() {
  if (!std::exchange(settings_.is_direct, true)) ksp_.reset();
}

std::string SparseSystem::description() const { return ksp_ ? describe_assembled(*ksp_) : ""; }

}  // namespace courant
