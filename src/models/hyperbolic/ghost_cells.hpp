#pragma once

#include <array>
#include <span>
#include <vector>

#include "grid/halo.hpp"
#include "models/common/fault.hpp"
#include "models/hyperbolic/boundary_part.hpp"

namespace courant {

/// Fills a state's ghost cells: from other ranks, and by the boundary conditions.
class GhostCells {
 public:
  GhostCells(const Block& block, const HyperbolicSettings& settings, Fault& fault);

  /// Along one axis. Collective.
  void fill(std::span<Field> state, int axis, const SplitTime& time);

  /// The last part of `fill`: the ghosts beyond the domain's sides.
  void fill_sides(std::span<Field> state, int axis, const SplitTime& time);

  /// Stops the flow through nodes on a wall, keeping its energy. `fill` does this too.
  void close_walls(std::span<Field> state, const SplitTime& time);

  /// The step at which the boundary data at `time` have a Courant number of 1.
  double step_limit(std::span<const Field> state, double time);

 private:
  Halo halo_;
  std::array<std::vector<BoundaryPart>, 3> parts_;
  OwnGhosts own_;
};

}  // namespace courant
