#include "linear/multigrid/coarsening.hpp"

#include <algorithm>

namespace courant {
namespace {

constexpr double fewest_unknowns = 30;
/// Coarsening an axis quarters its couplings, so this keeps the axes within about 2 of each other.
constexpr double strong_share = 0.45;
/// With −reaction·h² at this share of the diagonal, a coarser grid would have under 16 points to a
/// wave of an indefinite problem, and would correct it out of phase.
constexpr double most_negative_share = 0.01;
/// A 3D grid of more unknowns is so dear to factorise that it pays to go down to 6 points to a
/// wave, and to let GMRES make up for the phase.
constexpr double most_factored_unknowns = 5e3;
constexpr double most_negative_share_in_3d = 0.04;

bool can_coarsen(const Axis& axis) {
  return axis.cells() >= (axis.centering() == Centering::node && !axis.is_periodic() ? 3 : 2);
}

/// The first coarse point whose anchor is not below the fine point `i`.
Index first_from(const Axis& fine, const Axis& coarse, Index i) {
  if (coarse.cells() == fine.cells()) return i;
  return i == fine.points() ? coarse.points() : std::min((i + 1) / 2, coarse.cells());
}

}  // namespace

Axis coarsened(const Axis& fine) {
  const Index n = fine.cells();
  const auto length = [&](Index from, Index to) { return fine.edge(to) - fine.edge(from); };
  const bool keeps_leftover = n % 2 == 1 && length(n - 1, n) > 0.499 * length(n - 3, n - 1);
  const Index cells = n / 2 + (keeps_leftover ? 1 : 0);
  Axis coarse = fine.is_uniform() && n % 2 == 0
                    ? Axis(fine.name(), cells, fine.centering(), fine.min(), fine.max())
                    : Axis(fine.name(), cells, fine.centering(), [fine, cells](Index i) {
                        return i == cells ? fine.max() : fine.edge(2 * i);
                      });
  if (fine.is_periodic()) coarse.make_periodic();
  return coarse;
}

CoarserBlock coarser_block(const Stencil& a, const Profile& profile) {
  const double strongest = std::ranges::max(profile.strength);
  const double diagonal = profile.strength[0] + profile.strength[1] + profile.strength[2];
  const bool is_dear = a.dimensions() == 3 && profile.unknowns > most_factored_unknowns;
  const double share = is_dear ? most_negative_share_in_3d : most_negative_share;
  if (profile.unknowns <= fewest_unknowns || profile.least_reaction < -share * diagonal) {
    return {};
  }
  const Block& block = *a.block;
  Grid grid = block.grid();
  Box points;
  std::array<double, 3> thin{};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Axis& fine = block.grid().axes[axis];
    const double strength = profile.strength[axis];
    if (strength == strongest && !can_coarsen(fine)) return {};
    if (strength >= strong_share * strongest && can_coarsen(fine))
      grid.axes[axis] = coarsened(fine);
    const Index begin = block.offset()[axis];
    points = points.with(axis, first_from(fine, grid.axes[axis], begin),
                         first_from(fine, grid.axes[axis], begin + block.count()[axis]));
    thin[axis] = block.ranks()[axis] > 1 && points.count(axis) < 2 ? 1 : 0;
  }
  block.communicator().reduce({}, thin);
  if (std::ranges::max(thin) > 0) return {.is_too_thin = {thin[0] > 0, thin[1] > 0, thin[2] > 0}};
  return {block.with_grid(std::move(grid), points)};
}

}  // namespace courant
