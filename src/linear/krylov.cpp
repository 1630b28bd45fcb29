#include "linear/krylov.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "base/numbers.hpp"

namespace courant {
namespace {

constexpr PetscInt restart = 20;
/// The preconditioner's operator is only roughly the true one, so more would be wasted.
constexpr double inner_tolerance = 0.05;
/// A residual that is more of the right side than this is no solution, whatever its cause.
constexpr double worst_rounding = 1e-3;

/// Each restart begins from the true residual, scaled to a norm of 1, and finds a correction.
class KrylovSolver final : public LinearSolver {
 public:
  KrylovSolver(const Block& block, const Layout& layout, LinearMap multiply,
               std::unique_ptr<LinearSolver> preconditioner, Index max_iterations)
      : block_(block),
        multiply_(std::move(multiply)),
        preconditioner_(std::move(preconditioner)),
        max_iterations_(max_iterations),
        residual_(layout),
        correction_(layout),
        residual_vec_(as_vec(block, residual_)),
        correction_vec_(as_vec(block, correction_)),
        matrix_(shell_matrix(block, layout, multiply_)) {
    petsc_check(KSPCreate(block.communicator().handle(), ksp_.out()));
    petsc_check(KSPSetOptionsPrefix(ksp_, "outer_"));
    petsc_check(KSPSetOperators(ksp_, matrix_, matrix_));
    petsc_check(KSPSetType(ksp_, KSPFGMRES));
    petsc_check(KSPGMRESSetRestart(ksp_, restart));
    PC pc = nullptr;
    petsc_check(KSPGetPC(ksp_, &pc));
    set_shell_preconditioner(pc, layout, [this](const Field& r, Field& z) {
      z.fill(0);
      preconditioner_->solve(r, z, inner_tolerance);
    });
    petsc_check(KSPSetFromOptions(ksp_));
  }

  SolveReport solve(const Field& b, Field& x, double tolerance) override {
    const Working working({"flexible GMRES"});
    const double size = norm(block_, b);
    if (size == 0) {
      x.fill(0);
      return {.converged = true};
    }
    SolveReport report;
    for (;;) {
      const double noise = std::min(rounding_level(x) / size, worst_rounding);
      const double target = std::max(tolerance, noise);
      const double left = find_residual(b, x);
      report.residual = left / size;
      report.converged = report.residual <= target;
      if (report.converged || !std::isfinite(left)) return report;
      const Index allowed = std::min<Index>(restart, max_iterations_ - report.iterations);
      const Index taken = allowed > 0 ? correct(left, 0.5 * target / report.residual, allowed) : 0;
      if (taken == 0) return report;
      report.iterations += taken;
      add_scaled(x, left, correction_);
    }
  }

  std::string description() const override {
    KSPType type = nullptr;
    petsc_check(KSPGetType(ksp_, &type));
    return std::string(type) + " around " + preconditioner_->description();
  }

 private:
  /// The residual that comes of changing each value of x by a few units in its last place.
  double rounding_level(const Field& x) {
    if (norm(block_, x) == 0) return 0;
    constexpr double change = 2 * machine_epsilon;
    std::minstd_rand signs;
    std::transform(x.storage(), x.storage() + x.layout().size, correction_.storage(),
                   [&](double value) { return (signs() % 2 == 0 ? change : -change) * value; });
    multiply_(correction_, residual_);
    return norm(block_, residual_);
  }

  /// Sets `residual_` to b − A x, and returns its norm.
  double find_residual(const Field& b, const Field& x) {
    multiply_(x, correction_);
    residual_.copy_from(b);
    add_scaled(residual_, -1, correction_);
    return norm(block_, residual_);
  }

  /// Solves for `correction_` from `residual_` over its norm, `left`. Returns the iterations.
  Index correct(double left, double reduction, Index allowed) {
    note_change(residual_vec_);
    note_change(correction_vec_);
    petsc_check(VecScale(residual_vec_, 1 / left));
    petsc_check(
        KSPSetTolerances(ksp_, reduction, 0, PETSC_DEFAULT, static_cast<PetscInt>(allowed)));
    petsc_check(KSPSolve(ksp_, residual_vec_, correction_vec_));
    PetscInt taken = 0;
    petsc_check(KSPGetIterationNumber(ksp_, &taken));
    return taken;
  }

  const Block& block_;
  LinearMap multiply_;
  std::unique_ptr<LinearSolver> preconditioner_;
  Index max_iterations_;
  Field residual_;
  Field correction_;
  Owned<Vec> residual_vec_;
  Owned<Vec> correction_vec_;
  Owned<Mat> matrix_;
  Owned<KSP> ksp_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_krylov_solver(const Block& block, const Layout& layout,
                                                 LinearMap multiply,
                                                 std::unique_ptr<LinearSolver> preconditioner,
                                                 Index max_iterations) {
  return std::make_unique<KrylovSolver>(block, layout, std::move(multiply),
                                        std::move(preconditioner), max_iterations);
}

double krylov_arrays() { return 2 * restart + 5; }

}  // namespace courant
