#pragma once

#include <functional>
#include <vector>

#include "linear/stencil.hpp"

namespace courant {

enum class Direction { forward, backward };

/// Sweeps the whole grid with x varying fastest, as a single rank would: an update finds, ghosts
/// included, the new values of the neighbours along each axis that come before it and the old
/// values of the others. Each rank works through its block in tiles and passes their faces on at
/// once, so the ranks form a pipeline. The field has one layer of ghosts, which a sweep leaves
/// zero. Collective.
class NaturalOrder {
 public:
  explicit NaturalOrder(const Block& block) : block_(block) {}

  /// Calls `update(point)`, which may change `x` there, for each point of `box`.
  template <class Update>
  void sweep(Field& x, const Box& box, Direction direction, Update&& update) {
    sweep_tiles(x, box, direction, 0, [&](const Box& tile) {
      if (direction == Direction::forward) {
        for_each_point(tile, update);
        return;
      }
      for (Index k = tile.end[2] - 1; k >= tile.begin[2]; --k) {
        for (Index j = tile.end[1] - 1; j >= tile.begin[1]; --j) {
          for (Index i = tile.end[0] - 1; i >= tile.begin[0]; --i) update(Index3{i, j, k});
        }
      }
    });
  }

  /// Calls `update(j, k)` for each row of `box`, forwards, on all the ranks that share the row.
  template <class Update>
  void sweep_rows(Field& x, const Box& box, Update&& update) {
    sweep_tiles(x, box, Direction::forward, 1,
                [&](const Box& tile) { for_each_row(tile, update); });
  }

 private:
  /// The axes before `first_axis` have no order, and are not cut into tiles.
  void sweep_tiles(Field& x, const Box& box, Direction direction, int first_axis,
                   const std::function<void(const Box&)>& update);
  std::vector<Box> tiles(Direction direction, int first_axis) const;
  bool exchanges(const Box& tile, Side side, bool is_inward, Direction direction) const;
  void receive(Field& x, const Box& tile, Side side);
  void send(const Field& x, const Box& tile, Side side);

  const Block& block_;
  std::vector<double> incoming_;
  std::vector<std::vector<double>> outgoing_;
  std::vector<MPI_Request> requests_;
};

}  // namespace courant
