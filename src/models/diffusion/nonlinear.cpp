#include "models/diffusion/nonlinear.hpp"

#include "linear/classical/iteration.hpp"
#include "linear/tridiagonal.hpp"
#include "models/diffusion/nonlinear_iteration.hpp"

namespace courant {
namespace {

/// u ← u + step, where the step comes from the residual and the operator at u.
class FixedPointIteration : public NonlinearIteration {
 protected:
  FixedPointIteration(System& equations, const SolverChoice& settings, Linearization linearization,
                      Index patience)
      : NonlinearIteration(equations, settings, patience),
        linearization_(linearization),
        residual_(equations.layout()),
        step_(equations.layout()) {}

  virtual void make_step(Linearized& linearized, const Field& r, Field& step) = 0;

 private:
  void iterate(Field& u) final {
    for (Index iteration = 0;; ++iteration) {
      system().residual(u, residual_);
      const std::unique_ptr<Linearized> linearized = system().linearize(u, linearization_);
      if (is_converged(iteration, *linearized, u, residual_)) return;
      require_regular(*linearized);
      make_step(*linearized, residual_, step_);
      add_scaled(u, 1, step_);
    }
  }

  Linearization linearization_;
  Field residual_;
  Field step_;
};

/// A(u) u_new = b(u)
class Picard final : public FixedPointIteration {
 public:
  Picard(System& equations, const SolverChoice& settings)
      : FixedPointIteration(equations, settings, Linearization::frozen, /*patience=*/30) {}

 private:
  void make_step(Linearized& linearized, const Field& r, Field& step) override {
    find_step(*make_linear_solver(linearized, choice()), r, step);
  }
};

/// Nonlinear SOR (Ortega and Rheinboldt 1970, section 7.4): each point in turn takes one Newton
/// step on its own equation, with the new values of the points before it. Its own value is still
/// the old one then, so where the equation is linear in the neighbours, all those steps together
/// are one SOR sweep on J step = r from zero. A K(u) has the neighbours' changes to first order.
class SorNewton final : public FixedPointIteration {
 public:
  SorNewton(System& equations, const SolverChoice& settings)
      : FixedPointIteration(equations, settings, Linearization::newton,
                            patience_on(equations.block().grid())),
        jacobian_(equations.block()),
        work_(equations.layout()) {}

 private:
  /// While it finds its ω, the iteration is as slow as Gauss and Seidel's.
  static Index patience_on(const Grid& grid) { return 100 + 20 * std::ranges::max(grid.points()); }

  void make_step(Linearized& linearized, const Field& r, Field& step) override {
    jacobian_ = std::move(linearized.stencil);
    if (!sweep_) sweep_ = make_relaxation(jacobian_, choice().linear);
    step.fill(0);
    sweep_->step(r, step, work_, norm(system().block(), r));
    count(1, sweep_->description());
  }

  Stencil jacobian_;
  std::unique_ptr<ClassicalIteration> sweep_;
  Field work_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_linear_solver(const Linearized& linearized,
                                                 const SolverChoice& choice) {
  if (choice.is_tridiagonal) return make_tridiagonal_solver(linearized.stencil);
  return linearized.solver(choice.linear);
}

std::unique_ptr<SystemSolver> make_nonlinear_solver(System& system, const SolverChoice& choice) {
  switch (choice.nonlinear) {
    case NonlinearMethod::picard:
      return std::make_unique<Picard>(system, choice);
    case NonlinearMethod::sor_newton:
      return std::make_unique<SorNewton>(system, choice);
    default:  // `newton-sor` differs only in its linear method
      return make_newton_solver(system, choice);
  }
}

std::string gist_of(const Error& failure) {
  std::string text = failure.what();
  text = text.substr(0, text.find('\n'));
  if (text.ends_with('.')) text.pop_back();
  return text;
}

double nonlinear_arrays(NonlinearMethod method) {
  return method == NonlinearMethod::picard || method == NonlinearMethod::sor_newton ? 3 : 7;
}

}  // namespace courant
