#include "linear/classical/classical.hpp"

#include <algorithm>

#include "linear/classical/iteration.hpp"

namespace courant {
namespace {

/// An iteration whose residual has grown by this factor has diverged.
constexpr double hopeless_growth = 1e12;

bool is_near_rounding(const ResidualNorms& norms) { return norms.significant < 0.99 * norms.whole; }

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
    const double goal = tolerance * size;
    Index done = 0;
    ResidualNorms norms = iterate(b, x, goal, done);
    while (norms.significant > goal && is_near_rounding(norms) && done < max_iterations_) {
      norms = refine(b, x, std::max(goal / 2, norms.significant / 100), done);
    }
    return {norms.significant <= goal, done, norms.whole / size};
  }

  std::string description() const override { return iteration_->description(); }

 private:
  /// Stops at a significant residual of `goal`, near rounding, on divergence or at the limit.
  ResidualNorms iterate(const Field& b, Field& x, double goal, Index& done) {
    iteration_->restart();
    ResidualNorms norms = residual_norms(a_, b, x);
    const double hopeless = hopeless_growth * norms.whole;
    while (norms.significant > goal && !is_near_rounding(norms) && norms.whole < hopeless &&
           done < max_iterations_) {
      iteration_->step(b, x, work_, norms.whole);
      ++done;
      norms = residual_norms(a_, b, x);
    }
    return norms;
  }

  /// With ω near 2, the rounding errors of many sweeps pile up in x. So the last digits come from
  /// iterating on a correction, which is added once.
  ResidualNorms refine(const Field& b, Field& x, double goal, Index& done) {
    Field r = a_.make_vector();
    Field correction = a_.make_vector();
    residual(a_, b, x, r);
    iterate(r, correction, goal, done);
    add_scaled(x, 1, correction);
    return residual_norms(a_, b, x);
  }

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
