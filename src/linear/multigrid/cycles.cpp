#include "linear/multigrid/cycles.hpp"

namespace courant {

MultigridCycles::MultigridCycles(Hierarchy& hierarchy) : hierarchy_(hierarchy) {
  for (const Hierarchy::Level& level : hierarchy.levels()) {
    coarse_.push_back({level.coarse.make_vector(), level.coarse.make_vector()});
  }
}

void MultigridCycles::correct(std::size_t depth, const Field& b, Field& x) {
  x.fill(0);
  if (depth == coarse_.size()) return hierarchy_.solve_coarsest(b, x);
  cycle(depth, b, x);
  if (hierarchy_.settings().w_cycle) cycle(depth, b, x);
}

void MultigridCycles::full_pass(std::size_t depth, const Field& b, Field& x,
                                const MakeRightSide& right_side) {
  x.fill(0);
  if (depth == coarse_.size()) return hierarchy_.start_coarsest(b, x, right_side);
  Hierarchy::Level& level = hierarchy_.levels()[depth];
  Vectors& coarse = coarse_[depth];
  if (right_side) {
    right_side(*level.coarse.block, coarse.b);
  } else {
    level.restriction.apply(b, coarse.b);
  }
  full_pass(depth + 1, coarse.b, coarse.x, right_side);
  Interpolation(level.a, level.coarse, right_side ? solution_links : correction_links)
      .add(coarse.x, x);
  cycle(depth, b, x);
}

void MultigridCycles::cycle(std::size_t depth, const Field& b, Field& x) {
  const MultigridSettings& settings = hierarchy_.settings();
  Hierarchy::Level& level = hierarchy_.levels()[depth];
  Vectors& coarse = coarse_[depth];
  level.relax(b, x, settings.pre);
  level.restriction.apply_to_residual(b, x, coarse.b);
  correct(depth + 1, coarse.b, coarse.x);
  level.interpolation.add(coarse.x, x);
  level.relax(b, x, settings.post);
}

}  // namespace courant
