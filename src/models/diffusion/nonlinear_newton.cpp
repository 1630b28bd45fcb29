// SNES sees F(u) = −r(u), a matrix-free Jacobian, and our linear solver as a preconditioner that
// is applied once. Its own KSP has the prefix -newton_, which leaves -ksp_* to that solver.
#include <fmt/format.h>
#include <petscsnes.h>

#include <exception>

#include "base/numbers.hpp"
#include "linear/assembly.hpp"
#include "linear/petsc_versions.hpp"
#include "models/diffusion/nonlinear_iteration.hpp"

namespace courant {
namespace {

using Access = VecField::Access;

constexpr Index patience = 10;

class Newton final : public NonlinearIteration {
 public:
  Newton(System& equations, const SolverChoice& settings)
      : NonlinearIteration(equations, settings, patience),
        value_(equations.layout()),
        residual_(equations.layout()),
        value_vec_(as_vec(equations.block(), value_)),
        matrix_(shell_matrix(equations.block(), equations.layout(),
                             [this](const Field& x, Field& y) { multiply(x, y); })) {
    petsc_check(SNESCreate(equations.block().communicator().handle(), snes_.out()));
    petsc_check(SNESSetFunction(snes_, value_vec_, on_function, this));
    petsc_check(SNESSetJacobian(snes_, matrix_, matrix_, on_jacobian, this));
    petsc_check(SNESSetConvergenceTest(snes_, on_iterate, this, nullptr));
    set_up_linear_solves();
    set_up_limits();
    petsc_check(SNESSetFromOptions(snes_));
    if (trust_region_needs_transpose) refuse_trust_region();
  }

 private:
  void refuse_trust_region() const {
    PetscBool is_chosen = PETSC_FALSE;
    petsc_check(PetscObjectTypeCompare(as_object(snes_), SNESNEWTONTR, &is_chosen));
    if (is_chosen == PETSC_FALSE) return;
    throw bad_input(
        "-snes_type newtontr needs the Jacobian's transpose in this PETSc, but the Jacobian is "
        "matrix-free.\n  Leave the option out, for Newton's method with a line search.");
  }

  void set_up_linear_solves() {
    KSP ksp = nullptr;
    PC pc = nullptr;
    petsc_check(SNESGetKSP(snes_, &ksp));
    petsc_check(KSPSetOptionsPrefix(ksp, "newton_"));
    petsc_check(KSPGetPC(ksp, &pc));
    // With -snes_mf there is no Jacobian to build a solver on, and SNES's own GMRES does the work.
    PetscBool is_jacobian_free = PETSC_FALSE;
    petsc_check(PetscOptionsGetBool(nullptr, nullptr, "-snes_mf", &is_jacobian_free, nullptr));
    if (is_jacobian_free == PETSC_TRUE) return petsc_check(PCSetType(pc, PCNONE));
    petsc_check(KSPSetType(ksp, KSPPREONLY));
    set_shell_preconditioner(pc, system().layout(), [this](const Field& f, Field& step) {
      if (!attempt([&] { find_step(*solver_, f, step); })) step.fill(0);
    });
  }

  /// Switches off all that depends on the problem's scale. What is left is the test for a step that
  /// is too small to matter, which ends a solve whose formulas round worse than its stencil.
  void set_up_limits() {
    const double least_step = 0.01 * choice().linear.tolerance;
    petsc_check(
        SNESSetTolerances(snes_, 0, 0, least_step, largest_petsc_int, unlimited_evaluations));
    SNESLineSearch search = nullptr;
    petsc_check(SNESGetLineSearch(snes_, &search));
    petsc_check(SNESLineSearchSetTolerances(search, PETSC_DEFAULT, scale_free_step_limit,
                                            PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT,
                                            PETSC_DEFAULT));
  }

  void iterate(Field& u) override {
    obstacle_.clear();
    try {
      run_snes(u);
    } catch (const Error& error) {
      if (obstacle_.empty()) throw;
      throw Error(error.status(),
                  fmt::format("{}, and its last step met {}", error.what(), obstacle_));
    }
  }

  void run_snes(Field& u) {
    const Working working({"Newton's method"});
    failure_ = nullptr;
    const int code = SNESSolve(snes_, nullptr, as_vec(system().block(), u));
    if (failure_) std::rethrow_exception(failure_);
    petsc_check(code);
    SNESConvergedReason reason{};
    petsc_check(SNESGetConvergedReason(snes_, &reason));
    if (reason > 0) return;
    if (reason == SNES_DIVERGED_LINE_SEARCH) {
      throw numerical_failure("no part of Newton's step lowers the residual");
    }
    throw numerical_failure(fmt::format("SNES ended with {}", SNESConvergedReasons[reason]));
  }

  /// An exception must not pass through PETSc, so it waits here until SNES has returned. Running
  /// out of memory cannot wait, since the other ranks may not know of it.
  template <class Work>
  bool attempt(Work&& work) {
    try {
      if (!failure_) work();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (...) {
      failure_ = std::current_exception();
    }
    return !failure_;
  }

  void multiply(const Field& x, Field& y) const {
    if (jacobian_) jacobian_->multiply(x, y);
  }

  /// Where a formula has no value, F is infinite, and the line search shortens its step.
  void evaluate(const Field& u, Field& value) {
    latest_.reset();
    try {
      system().residual(u, residual_);
      value.fill(0);
      add_scaled(value, -1, residual_);
    } catch (const Error& error) {
      if (error.status() != ExitStatus::numerical_failure) throw;
      obstacle_ = gist_of(error);
      value.fill(infinity);
    }
  }

  /// Takes over the linearisation that judged `u`, if there is one.
  void prepare_step(const Field& u) {
    solver_.reset();
    obstacle_.clear();
    jacobian_ = latest_ ? std::move(latest_) : system().linearize(u, Linearization::newton);
    require_regular(*jacobian_);
    solver_ = make_linear_solver(*jacobian_, choice());
  }

  bool judge(Index iteration) {
    Vec solution = nullptr;
    petsc_check(SNESGetSolution(snes_, &solution));
    VecField u(solution, system().layout(), Access::read);
    VecField value(value_vec_, system().layout(), Access::read);
    residual_.fill(0);
    add_scaled(residual_, -1, *value);
    latest_ = system().linearize(*u, Linearization::newton);
    return is_converged(iteration, *latest_, *u, residual_);
  }

  template <class Work>
  static PetscErrorCode call(void* context, Work&& work) {
    auto& self = *static_cast<Newton*>(context);
    const int code = guarded([&] { self.attempt([&] { work(self, self.system().layout()); }); });
    return self.failure_ ? PETSC_ERR_LIB : code;
  }

  static PetscErrorCode on_function(SNES /*snes*/, Vec u, Vec value, void* context) {
    return call(context, [&](Newton& self, const Layout& layout) {
      self.evaluate(*VecField(u, layout, Access::read), *VecField(value, layout, Access::write));
    });
  }

  static PetscErrorCode on_jacobian(SNES /*snes*/, Vec u, Mat a, Mat /*p*/, void* context) {
    return call(context, [&](Newton& self, const Layout& layout) {
      self.prepare_step(*VecField(u, layout, Access::read));
      // With -snes_mf_operator, this tells PETSc's own matrix of the new state.
      finish_assembly(a);
    });
  }

  /// PETSc's own test follows ours, so that -snes_rtol and the like can end a solve sooner.
  static PetscErrorCode on_iterate(SNES snes, PetscInt iteration, PetscReal size, PetscReal step,
                                   PetscReal residual, SNESConvergedReason* reason, void* context) {
    return call(context, [&](Newton& self, const Layout& /*layout*/) {
      *reason = SNES_CONVERGED_FNORM_RELATIVE;
      if (self.judge(iteration)) return;
      petsc_check(SNESConvergedDefault(snes, iteration, size, step, residual, reason, nullptr));
      if (*reason > 0) self.settle();
    });
  }

  Field value_;
  Field residual_;
  Owned<Vec> value_vec_;
  Owned<Mat> matrix_;
  Owned<SNES> snes_;
  std::unique_ptr<Linearized> latest_;
  std::unique_ptr<Linearized> jacobian_;
  std::unique_ptr<LinearSolver> solver_;
  std::exception_ptr failure_;
  std::string obstacle_;  ///< the failure of a formula in the last line search
};

}  // namespace

std::unique_ptr<NonlinearIteration> make_newton_solver(System& system, const SolverChoice& choice) {
  return std::make_unique<Newton>(system, choice);
}

}  // namespace courant
