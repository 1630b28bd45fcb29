#include "grid/block.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/error.hpp"

namespace courant {
namespace {

/// MPI numbers ranks with its last direction varying fastest, so it gets the axes in reverse.
int mpi_direction(int axis) { return 2 - axis; }

Communicator make_cartesian(const Grid& grid, const RankGrid& ranks, const Communicator& parent) {
  if (!fits(grid, ranks, 1) || 1.0 * ranks[0] * ranks[1] * ranks[2] != parent.size()) {
    throw bad_input(fmt::format("{} ranks cannot share this grid as {} x {} x {} blocks",
                                parent.size(), ranks[0], ranks[1], ranks[2]));
  }
  std::array<int, 3> extents{};
  std::array<int, 3> periodic{};
  for (int axis = 0; axis < 3; ++axis) {
    extents[mpi_direction(axis)] = ranks[axis];
    periodic[mpi_direction(axis)] = grid.axes[axis].is_periodic() ? 1 : 0;
  }
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Cart_create(parent.handle(), 3, extents.data(), periodic.data(), /*reorder=*/0, &handle);
  return parent.adopt(handle);
}

}  // namespace

Block::Block(Grid grid, const RankGrid& ranks, const Communicator& communicator)
    : grid_(std::move(grid)),
      ranks_(ranks),
      communicator_(make_cartesian(grid_, ranks, communicator)) {
  std::array<int, 3> place{};
  MPI_Cart_coords(communicator_.handle(), communicator_.rank(), 3, place.data());
  for (int axis = 0; axis < 3; ++axis) {
    const Index points = grid_.axes[axis].points();
    const int part = place[mpi_direction(axis)];
    offset_[axis] = part_begin(points, ranks[axis], part);
    count_[axis] = part_begin(points, ranks[axis], part + 1) - offset_[axis];
    MPI_Cart_shift(communicator_.handle(), mpi_direction(axis), 1,
                   &neighbours_[Side{axis, false}.number()],
                   &neighbours_[Side{axis, true}.number()]);
  }
}

Block Block::with_grid(Grid grid, const Box& points) const {
  Block block = *this;
  block.grid_ = std::move(grid);
  block.offset_ = points.begin;
  block.count_ = {points.count(0), points.count(1), points.count(2)};
  return block;
}

}  // namespace courant
