#include "linear/classical/classical.hpp"

#include <algorithm>
#include <cmath>

#include "linear/classical/iteration.hpp"

namespace courant {
namespace {

/// An iteration whose residual has grown by this factor has diverged.
constexpr double hopeless_growth = 1e12;

class ClassicalSolver : public LinearSolver {
 public:
  ClassicalSolver(const Stencil& a, const SolverSettings& settings)
      : a_(a),
        max_iterations_(settings.max_iterations),
        iteration_(settings.method == Method::adi ? make_adi(a, settings.parameters)
                                                  : make_relaxation(a, settings)),
        work_(a.make_vector()) {}

  SolveReport solve(const Field& b, Field& x, double tolerance) override {
    const double size = norm(*a_.block, b);
    if (size == 0) {
      x.fill(0);
      return {.converged = true};
    }
    iteration_->restart();
    ResidualNorms norms = residual_norms(a_, b, x);
    const double limit = hopeless_growth * std::max(size, norms.whole);
    for (Index done = 0;; ++done) {
      const bool has_diverged = !std::isfinite(norms.whole) || norms.whole > limit;
      const bool converged = !has_diverged && norms.significant <= tolerance * size;
      if (converged || has_diverged || done == max_iterations_) {
        return {converged, done, norms.whole / size};
      }
      iteration_->step(b, x, work_, norms.whole);
      norms = residual_norms(a_, b, x);
    }
  }

  std::string description() const override { return iteration_->description(); }

 private:
  const Stencil& a_;
  Index max_iterations_;
  std::unique_ptr<ClassicalIteration> iteration_;
  Field work_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_classical_solver(const Stencil& a,
                                                    const SolverSettings& settings) {
  return std::make_unique<ClassicalSolver>(a, settings);
}

}  // namespace courant
