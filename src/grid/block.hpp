#pragma once

#include <array>

#include "base/communicator.hpp"
#include "grid/box.hpp"
#include "grid/decomposition.hpp"
#include "grid/grid.hpp"

namespace courant {

/// The part of the grid that this rank owns, and its place among the ranks.
/// Local indices count from the block's first point; ghosts have negative or larger ones.
class Block {
 public:
  /// Collective. The ranks keep their numbers, with x varying fastest.
  Block(Grid grid, const RankGrid& ranks, const Communicator& communicator);

  /// The same rank's share, the global `points`, of another `grid` that is split among the ranks
  /// alike.
  Block with_grid(Grid grid, const Box& points) const;

  const Grid& grid() const { return grid_; }
  int dimensions() const { return grid_.dimensions; }
  const Communicator& communicator() const { return communicator_; }
  const RankGrid& ranks() const { return ranks_; }

  /// The global index of the first point.
  const Index3& offset() const { return offset_; }
  const Index3& count() const { return count_; }
  /// The points owned, in local indices.
  Box box() const { return {{0, 0, 0}, count_}; }
  Index3 global(const Index3& local) const {
    return {local[0] + offset_[0], local[1] + offset_[1], local[2] + offset_[2]};
  }

  /// The rank beyond `side`, which may be this one; MPI_PROC_NULL at the domain's boundary.
  int neighbour(Side side) const { return neighbours_[side.number()]; }
  /// Whether `side` of this block is on a boundary of the domain that is not periodic.
  bool touches(Side side) const { return neighbour(side) == MPI_PROC_NULL; }

 private:
  Grid grid_;
  RankGrid ranks_;
  Communicator communicator_;
  Index3 offset_{};
  Index3 count_{};
  std::array<int, 6> neighbours_{};
};

}  // namespace courant
