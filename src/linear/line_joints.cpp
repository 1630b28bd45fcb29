#include "linear/line_joints.hpp"

#include "base/messages.hpp"
#include "base/timer.hpp"
#include "linear/thomas.hpp"

namespace courant {
namespace {

constexpr int tag = 32;  // apart from the halo's

template <class Item>
int bytes(const std::vector<Item>& items) {
  return static_cast<int>(items.size() * sizeof(Item));
}

template <class Item>
void send(const std::vector<Item>& items, int to, const Communicator& communicator) {
  const ScopedTimer timer(communicator.traffic().halo_seconds);
  count_message(communicator, bytes(items));
  MPI_Send(items.data(), bytes(items), MPI_BYTE, to, tag, communicator.handle());
}

template <class Item>
void receive(std::vector<Item>& items, int from, const Communicator& communicator) {
  const ScopedTimer timer(communicator.traffic().halo_seconds);
  MPI_Recv(items.data(), bytes(items), MPI_BYTE, from, tag, communicator.handle(),
           MPI_STATUS_IGNORE);
}

/// `value`, given that what lies below its piece is `below`.
Response with_below(const Response& value, const Response& below) {
  return {value.own + value.per_below * below.own, value.per_below * below.per_below,
          value.per_above + value.per_below * below.per_above};
}

Response with_above(const Response& value, const Response& above) {
  return {value.own + value.per_above * above.own,
          value.per_below + value.per_above * above.per_below, value.per_above * above.per_above};
}

/// The first value of `upper` and the last of `lower`, each of which lies beyond the other's piece.
LinePiece joint_of(const LinePiece& lower, const LinePiece& upper) {
  const Response& last = lower.last;
  const Response& first = upper.first;
  const double scale = inverse_pivot(1 - last.per_above * first.per_below);
  const Response solved{scale * (last.own + last.per_above * first.own), scale * last.per_below,
                        scale * last.per_above * first.per_above};
  return {with_below(first, solved), solved};
}

/// Beyond each end of a whole cyclic line lies its other end.
Beyond closed(const LinePiece& line) {
  const auto& [first, last] = line;
  const double scale = inverse_pivot(1 - first.per_above);
  const Response above{scale * first.own, scale * first.per_below, 0};
  const Response cycle = with_above(last, above);
  const double below = cycle.own * inverse_pivot(1 - cycle.per_below);
  return {below, above.at({below, 0})};
}

}  // namespace

LineJoints::LineJoints(const Block& block, int axis)
    : communicator_(block.communicator()), is_cyclic_(block.grid().axes[axis].is_periodic()) {
  for (int inner = 0; inner < axis; ++inner) rank_stride_ *= block.ranks()[inner];
  const int parts = block.ranks()[axis];
  const int place = communicator_.rank() / rank_stride_ % parts;
  for (int distance = 1; distance < parts && to_parent_ == 0; distance *= 2) {
    if (place % (2 * distance) != 0) {
      to_parent_ = -distance;
    } else if (place + distance < parts) {
      to_children_.push_back(distance);
    }
  }
  joints_.resize(to_children_.size());
}

const std::vector<Beyond>& LineJoints::solve(std::vector<LinePiece>& pieces) {
  for (Index child = 0; child < std::ssize(to_children_); ++child) {
    join_from(to_children_[child], pieces, joints_[child]);
  }
  beyond_.assign(pieces.size(), {});
  if (to_parent_ != 0) {
    send(pieces, rank_at(to_parent_), communicator_);
    receive(beyond_, rank_at(to_parent_), communicator_);
  } else if (is_cyclic_) {
    for (std::size_t line = 0; line < pieces.size(); ++line) beyond_[line] = closed(pieces[line]);
  }
  for (Index child = std::ssize(to_children_) - 1; child >= 0; --child) {
    split_to(to_children_[child], joints_[child]);
  }
  return beyond_;
}

void LineJoints::join_from(int distance, std::vector<LinePiece>& pieces,
                           std::vector<LinePiece>& joints) const {
  joints.resize(pieces.size());
  receive(joints, rank_at(distance), communicator_);
  for (std::size_t line = 0; line < pieces.size(); ++line) {
    const LinePiece lower = pieces[line];
    const LinePiece upper = joints[line];
    const LinePiece joint = joint_of(lower, upper);
    pieces[line] = {with_above(lower.first, joint.first), with_below(upper.last, joint.last)};
    joints[line] = joint;
  }
}

void LineJoints::split_to(int distance, const std::vector<LinePiece>& joints) {
  outgoing_.resize(joints.size());
  for (std::size_t line = 0; line < joints.size(); ++line) {
    const Beyond joined = beyond_[line];
    outgoing_[line] = {joints[line].last.at(joined), joined.above};
    beyond_[line].above = joints[line].first.at(joined);
  }
  send(outgoing_, rank_at(distance), communicator_);
}

}  // namespace courant
