#include "linear/classical/natural_order.hpp"

#include <algorithm>

#include "base/messages.hpp"
#include "base/timer.hpp"
#include "grid/overlap.hpp"

namespace courant {
namespace {

constexpr int first_tag = 16;  // apart from the halo's
constexpr int stages_per_rank = 4;

/// The axis to cut into the pipeline's stages. Ranks along it take turns, so it has the fewest.
int staged_axis(const Block& block, int first_axis) {
  int best = block.dimensions() - 1;
  for (int axis = best - 1; axis >= first_axis; --axis) {
    if (block.ranks()[axis] < block.ranks()[best]) best = axis;
  }
  return best;
}

/// Where the tiles start along `axis`, and where the last one ends.
std::vector<Index> cuts(const Block& block, int axis, Direction direction, int first_axis) {
  const Index count = block.count()[axis];
  std::vector<Index> cuts{0, count};
  if (axis < first_axis) return cuts;
  if (axis == staged_axis(block, first_axis)) {
    const RankGrid& ranks = block.ranks();
    const int depth = ranks[0] + ranks[1] + ranks[2] - ranks[axis] - 2;
    const int stages = 1 + stages_per_rank * depth;
    for (int stage = 1; stage < stages; ++stage) cuts.push_back(part_begin(count, stages, stage));
  }
  // The last layer of a periodic axis needs the first to have been done and passed on.
  if (block.grid().axes[axis].is_periodic() && block.ranks()[axis] == 1) {
    cuts.push_back(direction == Direction::forward ? 1 : count - 1);
  }
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

/// The layer of `tile` at `side`, or with `outside` = 1 the one beyond it.
Box layer(const Box& tile, Side side, Index outside) {
  const int axis = side.axis;
  const Index position = side.is_upper ? tile.end[axis] - 1 + outside : tile.begin[axis] - outside;
  return tile.with(axis, position, position + 1);
}

}  // namespace

std::vector<Box> NaturalOrder::tiles(Direction direction, int first_axis) const {
  std::array<std::vector<Index>, 3> edges;
  Box places;
  for (int axis = 0; axis < 3; ++axis) {
    edges[axis] = cuts(block_, axis, direction, first_axis);
    places.end[axis] = std::ssize(edges[axis]) - 1;
  }
  std::vector<Box> tiles;
  for_each_point(places, [&](const Index3& place) {
    const auto [i, j, k] = place;
    tiles.push_back({{edges[0][i], edges[1][j], edges[2][k]},
                     {edges[0][i + 1], edges[1][j + 1], edges[2][k + 1]}});
  });
  if (direction == Direction::backward) std::ranges::reverse(tiles);
  return tiles;
}

/// Whether new values cross `side` of the block at `tile`, into it or else out of it. They go from
/// the earlier point to the later, which is against the sweep at the ends of a periodic axis.
bool NaturalOrder::exchanges(const Box& tile, Side side, bool is_inward,
                             Direction direction) const {
  const Index position = layer(tile, side, 1).begin[side.axis];
  if (block_.touches(side) || (position >= 0 && position < block_.count()[side.axis])) return false;
  const Index points = block_.grid().axes[side.axis].points();
  const Index own = block_.offset()[side.axis] + layer(tile, side, 0).begin[side.axis];
  const Index other = (block_.offset()[side.axis] + position + points) % points;
  const bool other_is_earlier = (other < own) == (direction == Direction::forward);
  return other != own && other_is_earlier == is_inward;
}

void NaturalOrder::sweep_tiles(Field& x, const Box& box, Direction direction, int first_axis,
                               const std::function<void(const Box&)>& update) {
  const FilledGhosts old_values(block_, x);
  for (const Box& tile : tiles(direction, first_axis)) {
    for (int number = 2 * first_axis; number < 2 * block_.dimensions(); ++number) {
      const Side side = Side::numbered(number);
      if (exchanges(tile, side, true, direction)) receive(x, tile, side);
    }
    update(overlap(tile, box));
    for (int number = 2 * first_axis; number < 2 * block_.dimensions(); ++number) {
      const Side side = Side::numbered(number);
      if (exchanges(tile, side, false, direction)) send(x, tile, side);
    }
  }
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  requests_.clear();
  outgoing_.clear();
}

/// A message's tag gives the side that it leaves by, as one rank may be the neighbour on both.
void NaturalOrder::receive(Field& x, const Box& tile, Side side) {
  const ScopedTimer timer(block_.communicator().traffic().halo_seconds);
  const Box ghosts = layer(tile, side, 1);
  const int tag = first_tag + Side{side.axis, !side.is_upper}.number();
  incoming_.resize(ghosts.size());
  MPI_Recv(incoming_.data(), static_cast<int>(incoming_.size()), MPI_DOUBLE, block_.neighbour(side),
           tag, block_.communicator().handle(), MPI_STATUS_IGNORE);
  auto value = incoming_.begin();
  for_each_point(ghosts, [&](const Index3& point) { x[point] = *value++; });
}

void NaturalOrder::send(const Field& x, const Box& tile, Side side) {
  const ScopedTimer timer(block_.communicator().traffic().halo_seconds);
  std::vector<double>& message = outgoing_.emplace_back();
  for_each_point(layer(tile, side, 0), [&](const Index3& point) { message.push_back(x[point]); });
  count_message(block_.communicator(), message.size() * sizeof(double));
  MPI_Isend(message.data(), static_cast<int>(message.size()), MPI_DOUBLE, block_.neighbour(side),
            first_tag + side.number(), block_.communicator().handle(), &requests_.emplace_back());
}

}  // namespace courant
