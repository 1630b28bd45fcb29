#pragma once

#include <vector>

#include "grid/metrics.hpp"
#include "models/hyperbolic/boundary_part.hpp"

namespace courant {

/// The ghosts behind the walls of a gas on a mapped grid.
///
/// Mirror images would be first order, as pressure rises toward a wall that turns the flow and grid
/// lines may meet it at a slant. So only the normal velocity is mirrored; the rest is extrapolated.
class SlipWalls {
 public:
  SlipWalls(const Block& block, const Metrics& metrics, const HyperbolicSettings& settings);

  /// Fills the ghosts along `axis`, after the halo exchange.
  void fill(std::span<Field> state, int axis, const SplitTime& time);

  /// 1 in the ghosts that were last filled as behind a wall, and 0 elsewhere.
  const Field& solid() const { return solid_; }

 private:
  struct Wall {
    Side side;
    Sampler is_wall;  ///< at the cells next to the side
  };

  void fill_line(std::span<Field> state, Side side, const Index3& cell) const;

  const Block& block_;
  const Metrics& metrics_;
  double gamma_;
  std::vector<Wall> walls_;
  Field solid_;
};

}  // namespace courant
