#include "linear/tridiagonal.hpp"

#include "linear/line_solver.hpp"

namespace courant {
namespace {

class Tridiagonal final : public LinearSolver {
 public:
  explicit Tridiagonal(const Stencil& a) : a_(a), line_(a, 0, 1, a.reaction) {}

  SolveReport solve(const Field& b, Field& x, double /*tolerance*/) override {
    x.copy_from(b);
    const double scale = norm(*a_.block, b);
    if (scale == 0) return {true, 0, 0};
    line_.solve(x);
    const double residual = residual_norms(a_, b, x).whole / scale;
    return {residual < 1, 1, residual};
  }

  std::string description() const override { return "tridiagonal elimination"; }

 private:
  const Stencil& a_;
  LineSolver line_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_tridiagonal_solver(const Stencil& a) {
  return std::make_unique<Tridiagonal>(a);
}

}  // namespace courant
