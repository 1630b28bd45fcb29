#pragma once

#include <optional>

#include "linear/multigrid/cycles.hpp"
#include "linear/multigrid/merger.hpp"

namespace courant {

/// A level whose blocks are too thin to coarsen, moved to fewer ranks, with the levels below it.
/// The other ranks wait for its results. Collective.
class GatheredLevel {
 public:
  /// `block` must outlive it, and holds the state of `problem`. Blocks join along `axes`.
  GatheredLevel(const Block& block, const std::array<bool, 3>& axes, Rediscretization problem,
                const MultigridSettings& settings);

  /// The number of grids, with this one.
  std::size_t depth() const { return depth_; }

  /// As in `MultigridCycles`.
  void correct(const Field& b, Field& x);
  void full_pass(const Field& b, Field& x, const MakeRightSide& right_side);

 private:
  const Communicator& ranks_;
  BlockMerger merger_;
  std::size_t depth_ = 0;
  // These are empty on the ranks that wait.
  std::optional<Stencil> a_;
  std::optional<Hierarchy> hierarchy_;
  std::optional<MultigridCycles> cycles_;
  Field b_;
  Field x_;
};

}  // namespace courant
