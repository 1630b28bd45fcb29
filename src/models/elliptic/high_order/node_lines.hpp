#pragma once

#include "grid/halo.hpp"
#include "models/diffusion/nodes.hpp"
#include "models/diffusion/side_fit.hpp"

namespace courant {

/// What is known of a function on the sides that are not Dirichlet's.
enum class SideData {
  none,
  homogeneous,  ///< their rules, with a value of zero
  given,
};

/// Differences along the lines of a uniform grid of nodes, up to and on its sides. Fields have one
/// layer of ghosts and a value at every node. Collective.
class NodeLines {
 public:
  /// At the sides, polynomials are fitted to `fitted_nodes`, of which a block that is not the whole
  /// line must hold all but one. `block` must outlive this.
  NodeLines(const Block& block, const Terms& terms, int fitted_nodes);

  const Block& block() const { return block_; }
  double spacing(int axis) const { return block_.grid().axes[axis].smallest_spacing(); }

  /// Fills the ghosts along `axis` that other blocks hold.
  void exchange(Field& values, int axis) { halo_.exchange({&values, 1}, axis); }

  /// After `exchange`, calls `visit(side, node, fit)` for each end of a line in this block.
  template <class Visit>
  void fit_ends(const Field& values, int axis, SideData data, Visit&& visit) const {
    for (const Side side : {Side{axis, false}, Side{axis, true}}) {
      for_each_point(nodes_on(block_, side),
                     [&](const Index3& node) { visit(side, node, fit(values, side, node, data)); });
    }
  }

  /// out += factor·δ²values along `axis`, with extrapolated values beyond the sides.
  void add_second_difference(Field& out, double factor, Field& values, int axis, SideData data);

 private:
  /// ∂u/∂n = value − coefficient·u
  struct Slope {
    Coefficient value;
    Coefficient coefficient;
  };

  SideFit fit(const Field& values, Side side, const Index3& node, SideData data) const;

  const Block& block_;
  int fitted_nodes_;
  Halo halo_;
  std::array<std::optional<Slope>, 6> slopes_;
};

}  // namespace courant
