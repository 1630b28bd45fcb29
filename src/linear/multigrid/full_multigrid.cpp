#include "linear/multigrid/full_multigrid.hpp"

#include <vector>

#include "linear/multigrid/hierarchy.hpp"

namespace courant {
namespace {

class FullMultigrid : public LinearSolver {
 public:
  FullMultigrid(const Stencil& a, const Rediscretization& problem,
                const MultigridSettings& settings)
      : hierarchy_(a, problem, settings), right_side_(problem.right_side) {
    for (const Hierarchy::Level& level : hierarchy_.levels()) {
      coarse_.push_back({level.coarse.make_vector(), level.coarse.make_vector()});
    }
  }

  SolveReport solve(const Field& b, Field& x, double /*tolerance*/) override {
    const Stencil& a = hierarchy_.finest();
    const double scale = norm(*a.block, b);
    x.fill(0);
    if (scale == 0) return {true, 0, 0};
    pass(0, b, x);
    const double residual = residual_norms(a, b, x).whole / scale;
    return {residual < 1, 1, residual};
  }

  std::string description() const override { return "full multigrid, " + hierarchy_.description(); }

 private:
  struct Vectors {
    Field b;
    Field x;
  };

  /// From x = 0.
  void pass(std::size_t depth, const Field& b, Field& x) {
    if (depth < coarse_.size()) {
      Hierarchy::Level& level = hierarchy_.levels()[depth];
      Vectors& coarse = coarse_[depth];
      if (right_side_) {
        right_side_(*level.coarse.block, coarse.b);
      } else {
        level.restriction.apply(b, coarse.b);
      }
      coarse.x.fill(0);
      pass(depth + 1, coarse.b, coarse.x);
      Interpolation(level.a, level.coarse, right_side_ ? solution_links : correction_links)
          .add(coarse.x, x);
    }
    cycle(depth, b, x);
  }

  void cycle(std::size_t depth, const Field& b, Field& x) {
    if (depth == coarse_.size()) return hierarchy_.solve_coarsest(b, x);
    const MultigridSettings& settings = hierarchy_.settings();
    Hierarchy::Level& level = hierarchy_.levels()[depth];
    Vectors& coarse = coarse_[depth];
    level.relax(b, x, settings.pre);
    level.restriction.apply_to_residual(b, x, coarse.b);
    coarse.x.fill(0);
    cycle(depth + 1, coarse.b, coarse.x);
    if (settings.w_cycle) cycle(depth + 1, coarse.b, coarse.x);
    level.interpolation.add(coarse.x, x);
    level.relax(b, x, settings.post);
  }

  Hierarchy hierarchy_;
  std::function<void(const Block&, Field&)> right_side_;
  std::vector<Vectors> coarse_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_full_multigrid(const Stencil& a, const Rediscretization& problem,
                                                  const MultigridSettings& settings) {
  return std::make_unique<FullMultigrid>(a, problem, settings);
}

}  // namespace courant
