#include "models/elliptic/eigen/shifted_operator.hpp"

#include <cmath>

#include "linear/krylov.hpp"
#include "models/diffusion/integral.hpp"
#include "models/diffusion/solver_input.hpp"

namespace courant {
namespace {

Shift choose_shift(const Block& block, const Terms& terms, const EllipticScheme& scheme,
                   const SolverSettings& settings) {
  const Shift safe = shift_below_spectrum(block, terms);
  return scheme.build ? safe : raise_shift(safe, block, terms, settings);
}

}  // namespace

ShiftedOperator::ShiftedOperator(const Block& block, const Terms& terms,
                                 const EllipticScheme& scheme, const SolverSettings& settings)
    : settings_(settings),
      shift_(choose_shift(block, terms, scheme, settings)),
      shifted_(block, shift_.applied_to(terms)),
      high_order_(scheme.build ? scheme.build(block, shifted_) : nullptr),
      stencil_(shifted_.stencil(0)),
      numbering_(stencil_),
      solver_(make_solver(stencil_, settings_, shifted_.rediscretization(0))),
      in_(stencil_.make_vector()),
      out_(stencil_.make_vector()),
      work_(make_vec()),
      root_mass_(pack([&](const Index3& point) { return shifted_.share()[point]; }, true)),
      per_volume_(pack([](const Index3&) { return 1.0; }, true)) {
  petsc_check(VecSqrtAbs(root_mass_));
  petsc_check(VecPointwiseDivide(per_volume_, root_mass_, per_volume_));
  if (high_order_) {
    set_up_high_order();
  } else {
    set_up_second_order();
  }
}

void ShiftedOperator::set_up_second_order() {
  matrix_ = numbering_.assemble(false);
  petsc_check(VecCopy(root_mass_, work_));
  petsc_check(VecReciprocal(work_));
  petsc_check(MatDiagonalScale(matrix_, work_, work_));
  petsc_check(MatScale(matrix_, 1 / shift_.unit));
}

void ShiftedOperator::set_up_high_order() {
  const LinearMap multiply = high_order_->linearized(nullptr, Linearization::frozen);
  solver_ = make_krylov_solver(block(), stencil_.layout, multiply, std::move(solver_),
                               settings_.max_iterations);
  matrix_ = shell(multiply, 1 / shift_.unit);
  mass_ = shell([this](const Field& u, Field& b) { high_order_->weigh(u, b); }, 1);
}

Owned<Mat> ShiftedOperator::shell(LinearMap map, double factor) {
  using Product = std::function<void(Vec x, Vec y)>;
  Product product = [this, map = std::move(map), factor](Vec x, Vec y) {
    petsc_check(VecPointwiseDivide(work_, x, root_mass_));
    numbering_.unpack(work_, in_);
    map(in_, out_);
    pack_result(factor, y);
  };
  PetscInt rows = 0;
  petsc_check(VecGetLocalSize(work_, &rows));
  Owned<Mat> matrix;
  petsc_check(MatCreateShell(block().communicator().handle(), rows, rows, PETSC_DETERMINE,
                             PETSC_DETERMINE, nullptr, matrix.out()));
  petsc_check(MatShellSetContext(matrix, attach(matrix, std::move(product))));
  set_operation(
      matrix, MATOP_MULT,
      +[](Mat self, Vec x, Vec y) { return guarded([&] { context_of<Product>(self)(x, y); }); });
  return matrix;
}

Index ShiftedOperator::size() const {
  PetscInt count = 0;
  petsc_check(VecGetSize(work_, &count));
  return count;
}

void ShiftedOperator::solve(Vec b, Vec x) {
  petsc_check(VecPointwiseMult(work_, per_volume_, b));
  numbering_.unpack(work_, in_);
  out_.fill(0);
  // Lanczos and Arnoldi take the operator for exact.
  const SolveReport report = solver_->solve(in_, out_, 0.1 * settings_.tolerance);
  tally_.iterations += report.iterations;
  tally_.method = "shift-and-invert with " + solver_->description();
  tally_.residual = report.residual;
  if (!report.converged) throw not_converged(settings_, solver_->description(), report);
  pack_result(shift_.unit, x);
}

void ShiftedOperator::pack_result(double factor, Vec x) {
  numbering_.pack(out_, x, false);
  petsc_check(VecPointwiseMult(x, root_mass_, x));
  petsc_check(VecScale(x, factor));
}

Owned<Vec> ShiftedOperator::sample(const std::function<double(const Index3&)>& u) {
  Owned<Vec> x = pack(u, false);
  petsc_check(VecPointwiseMult(x, root_mass_, x));
  return x;
}

Field ShiftedOperator::function_of(Vec x) {
  petsc_check(VecPointwiseDivide(work_, x, root_mass_));
  petsc_check(VecScale(work_, 1 / std::sqrt(missing_angle(block().grid()))));
  Field u = stencil_.make_vector();
  numbering_.unpack(work_, u);
  return u;
}

Owned<Vec> ShiftedOperator::pack(const std::function<double(const Index3&)>& value, bool weighted) {
  for_each_point(stencil_.unknowns, [&](const Index3& point) { out_[point] = value(point); });
  Owned<Vec> vec = make_vec();
  numbering_.pack(out_, vec, weighted);
  return vec;
}

}  // namespace courant
