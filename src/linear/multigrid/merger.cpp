#include "linear/multigrid/merger.hpp"

#include <algorithm>
#include <span>

#include "base/timer.hpp"

namespace courant {
namespace {

RankGrid merged_ranks(RankGrid ranks, const std::array<bool, 3>& axes) {
  for (int axis = 0; axis < 3; ++axis) {
    if (axes[axis]) ranks[axis] = std::max(ranks[axis] / 2, 1);
  }
  return ranks;
}

/// The number of this rank's group, with x varying fastest.
int merged_rank(const Block& block, const RankGrid& merged) {
  int rest = block.communicator().rank();
  int number = 0;
  for (int axis = 0, stride = 1; axis < 3; stride *= merged[axis++]) {
    const int ranks = block.ranks()[axis];
    const int place = rest % ranks;
    number += stride * (merged[axis] == ranks ? place : std::min(place / 2, merged[axis] - 1));
    rest /= ranks;
  }
  return number;
}

void pack_boxes(const Field& field, std::span<const Box> boxes, double* values) {
  for (const Box& box : boxes) {
    for_each_point(box, [&](const Index3& point) { *values++ = field[point]; });
  }
}

void unpack_boxes(const double* values, std::span<const Box> boxes, Field& field) {
  for (const Box& box : boxes) {
    for_each_point(box, [&](const Index3& point) { field[point] = *values++; });
  }
}

void count_sent(Traffic& traffic, int messages, std::size_t values) {
  traffic.messages += messages;
  traffic.bytes += static_cast<std::int64_t>(values * sizeof(double));
}

}  // namespace

BlockMerger::BlockMerger(const Block& block, const std::array<bool, 3>& axes)
    : block_(block),
      group_(block.communicator().split(merged_rank(block, merged_ranks(block.ranks(), axes)))),
      own_values_(block.box().size()),
      members_(group_.is_root() ? group_.size() : 0) {
  const Box own{block.offset(), block.global(block.count())};
  MPI_Gather(&own, sizeof(Box), MPI_BYTE, members_.data(), sizeof(Box), MPI_BYTE, 0,
             group_.handle());
  const Communicator leaders = block.communicator().split(group_.is_root() ? 0 : 1);
  if (group_.is_root()) join(merged_ranks(block.ranks(), axes), leaders);
}

void BlockMerger::join(const RankGrid& ranks, const Communicator& leaders) {
  const Box points{members_.front().begin, members_.back().end};
  merged_ = Block(block_.grid(), ranks, leaders).with_grid(block_.grid(), points);
  int start = 0;
  for (Box& member : members_) {
    for (int axis = 0; axis < 3; ++axis) {
      member.begin[axis] -= points.begin[axis];
      member.end[axis] -= points.begin[axis];
    }
    starts_.push_back(start);
    start += counts_.emplace_back(static_cast<int>(member.size()));
  }
  all_values_.resize(start);
}

void BlockMerger::gather(const Field& part, Field& whole) {
  const ScopedTimer timer(group_.traffic().halo_seconds);
  pack_boxes(part, std::array{block_.box()}, own_values_.data());
  MPI_Gatherv(own_values_.data(), static_cast<int>(own_values_.size()), MPI_DOUBLE,
              all_values_.data(), counts_.data(), starts_.data(), MPI_DOUBLE, 0, group_.handle());
  unpack_boxes(all_values_.data(), members_, whole);
  if (!merged_) count_sent(group_.traffic(), 1, own_values_.size());
}

void BlockMerger::scatter(const Field& whole, Field& part) {
  const ScopedTimer timer(group_.traffic().halo_seconds);
  pack_boxes(whole, members_, all_values_.data());
  MPI_Scatterv(all_values_.data(), counts_.data(), starts_.data(), MPI_DOUBLE, own_values_.data(),
               static_cast<int>(own_values_.size()), MPI_DOUBLE, 0, group_.handle());
  unpack_boxes(own_values_.data(), std::array{block_.box()}, part);
  if (merged_) {
    count_sent(group_.traffic(), group_.size() - 1, all_values_.size() - own_values_.size());
  }
}

}  // namespace courant
