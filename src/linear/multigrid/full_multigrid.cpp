#include "linear/multigrid/full_multigrid.hpp"

#include "linear/multigrid/cycles.hpp"

namespace courant {
namespace {

class FullMultigrid : public LinearSolver {
 public:
  FullMultigrid(const Stencil& a, const Rediscretization& problem,
                const MultigridSettings& settings)
      : hierarchy_(a, problem, settings), cycles_(hierarchy_), right_side_(problem.right_side) {}

  SolveReport solve(const Field& b, Field& x, double /*tolerance*/) override {
    const Stencil& a = hierarchy_.finest();
    const double scale = norm(*a.block, b);
    if (scale == 0) {
      x.fill(0);
      return {true, 0, 0};
    }
    cycles_.full_pass(b, x, right_side_);
    const double residual = residual_norms(a, b, x).whole / scale;
    return {residual < 1, 1, residual};
  }

  std::string description() const override { return "full multigrid, " + hierarchy_.description(); }

 private:
  Hierarchy hierarchy_;
  MultigridCycles cycles_;
  MakeRightSide right_side_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_full_multigrid(const Stencil& a, const Rediscretization& problem,
                                                  const MultigridSettings& settings) {
  return std::make_unique<FullMultigrid>(a, problem, settings);
}

}  // namespace courant
