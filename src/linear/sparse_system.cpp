#include "linear/sparse_system.hpp"

#include <algorithm>
#include <cmath>

#include "linear/assembled.hpp"
#include "linear/assembly.hpp"
#include "linear/component_scales.hpp"
#include "linear/factor_memory.hpp"
#include "linear/index_limit.hpp"
#include "linear/packages.hpp"

namespace courant {
namespace {

/// What rounding may leave of the residual after a factorisation; more means a singular matrix.
constexpr double worst_direct_residual = 1e-6;
/// More than this, from factors that were found without pivoting, shows that they needed it.
constexpr double worst_unpivoted_residual = 1e-11;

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

/// Sets each value of `vec` to `value_at` its local index.
template <class ValueAt>
void fill_vec(Vec vec, std::size_t size, ValueAt&& value_at) {
  double* values = nullptr;
  petsc_check(VecGetArray(vec, &values));
  for (std::size_t n = 0; n < size; ++n) values[n] = value_at(n);
  petsc_check(VecRestoreArray(vec, &values));
}

}  // namespace

SparseSystem::SparseSystem(const Block& block, int components, Index reach, int couplings,
                           const SparseSettings& settings)
    : block_(block),
      settings_(settings),
      numbers_(Layout(block.count(), block.dimensions(), reach)),
      couplings_(static_cast<std::size_t>(components) * components),
      scales_(components, 1.0) {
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
  std::ranges::fill(couplings_, 0);
  std::ranges::fill(scales_, 1);
}

void SparseSystem::add(const Index3& point, const Index3& other, std::span<const double> weights) {
  const auto row = static_cast<PetscInt>(numbers_[point]);
  const auto column = static_cast<PetscInt>(numbers_[other]);
  petsc_check(MatSetValuesBlocked(matrix_, 1, &row, 1, &column, weights.data(), ADD_VALUES));
  for (std::size_t n = 0; n < couplings_.size(); ++n) couplings_[n] += std::abs(weights[n]);
}

SolveReport SparseSystem::solve(std::span<double> values) {
  if (!std::exchange(is_assembled_, true)) {
    finish_assembly(matrix_);
    if (scales_.size() > 1) block_.communicator().reduce(couplings_, {});
  }
  if (scales_.size() > 1) rescale(values);
  const auto scale_at = [&](std::size_t n) { return scales_[n % scales_.size()]; };
  fill_vec(right_, values.size(), [&](std::size_t n) { return values[n] / scale_at(n); });
  const double size = length_of(right_);
  if (size == 0) return {.converged = true};

  SolveReport report = attempt(size);
  if (!report.converged && !is_direct() && report.iterations < settings_.max_iterations) {
    const Index wasted = report.iterations;
    turn_direct();
    report = attempt(size);
    report.iterations += wasted;
  }
  if (is_direct() && !is_banded_ && !petsc_has("mumps") &&
      !(report.residual <= worst_unpivoted_residual)) {
    is_banded_ = true;
    ksp_.reset();
    report = attempt(size);
  }
  const double* solution = nullptr;
  petsc_check(VecGetArrayRead(solution_, &solution));
  for (std::size_t n = 0; n < values.size(); ++n) values[n] = solution[n] * scale_at(n);
  petsc_check(VecRestoreArrayRead(solution_, &solution));
  return report;
}

void SparseSystem::rescale(std::span<const double> right_side) {
  const std::size_t count = scales_.size();
  std::vector<double> sizes(count);
  for (std::size_t n = 0; n < right_side.size(); ++n) sizes[n % count] += std::abs(right_side[n]);
  block_.communicator().reduce(sizes, {});
  // Factors are dear, and need only the units that the matrix shows.
  if (is_direct()) std::ranges::fill(sizes, 1);
  const std::vector<double> scales = component_scales(couplings_, sizes);
  if (scales == scales_) return;

  const auto change = [&](std::size_t n) { return scales[n % count] / scales_[n % count]; };
  fill_vec(residual_, right_side.size(), [&](std::size_t n) { return 1 / change(n); });
  fill_vec(solution_, right_side.size(), change);
  petsc_check(MatDiagonalScale(matrix_, residual_, solution_));
  scales_ = scales;
}

SolveReport SparseSystem::attempt(double size) {
  const Working working(is_direct() ? direct_solver_work : Workload{"GMRES"});
  if (!ksp_) {
    ksp_.emplace(block_, nullptr, is_direct() ? KSPPREONLY : KSPGMRES, 60, 0.97);
    petsc_check(KSPSetOperators(ksp_->handle(), matrix_, matrix_));
    if (is_direct()) {
      set_up_direct(*ksp_, block_, is_banded_ ? Assembled::banded : Assembled::direct);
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
