#include "models/hyperbolic/ghost_cells.hpp"

#include <algorithm>

namespace courant {

GhostCells::GhostCells(const Block& block, const HyperbolicSettings& settings, Fault& fault)
    : halo_(block) {
  if (settings.make_own_ghosts) own_ = settings.make_own_ghosts(block, fault);
  for (int number = 0; number < 2 * block.dimensions(); ++number) {
    const Side side = Side::numbered(number);
    if (!block.touches(side)) continue;
    for (std::size_t part = 0; part < settings.sides[number].size(); ++part) {
      parts_[side.axis].emplace_back(block, settings, side, part, fault);
    }
  }
}

void GhostCells::fill(std::span<Field> state, int axis, const SplitTime& time) {
  close_walls(state, time);
  halo_.exchange(state, axis);
  fill_sides(state, axis, time);
}

void GhostCells::fill_sides(std::span<Field> state, int axis, const SplitTime& time) {
  // With fewer cells than ghosts, mirror images reach into the other side's ghosts.
  const Layout& layout = state.front().layout();
  const Index passes = layout.count[axis] > layout.ghost[axis] ? 1 : layout.ghost[axis] + 1;
  for (Index pass = 0; pass < passes; ++pass) {
    for (BoundaryPart& part : parts_[axis]) part.fill(state, time);
  }
  if (own_) own_(state, axis, time);
}

void GhostCells::close_walls(std::span<Field> state, const SplitTime& time) {
  for (std::vector<BoundaryPart>& parts : parts_) {
    for (BoundaryPart& part : parts) part.close_wall(state, time);
  }
}

double GhostCells::step_limit(std::span<const Field> state, double time) {
  double rate = 0;
  for (std::vector<BoundaryPart>& parts : parts_) {
    for (BoundaryPart& part : parts) rate = std::max(rate, part.courant_rate(state, time));
  }
  return 1 / rate;
}

}  // namespace courant
