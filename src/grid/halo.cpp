#include "grid/halo.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "base/messages.hpp"
#include "base/timer.hpp"
#include "grid/halo_transfer.hpp"

namespace courant {
namespace {

/// A box of values in memory: its first value, and the steps between values along each axis.
struct View {
  double* first;
  Index3 stride;
};

View view_of(Field& field, const Box& box) { return {&field[box.begin], field.layout().stride}; }

/// Copies the shape of `box`, whose rows are `Width` long, or of any length if that is 0.
template <Index Width>
void copy_rows(const View from, const View to, const Box box) {
  const std::size_t bytes = sizeof(double) * (Width > 0 ? Width : box.count(0));
  for (Index k = 0; k < box.count(2); ++k) {
    for (Index j = 0; j < box.count(1); ++j) {
      std::memcpy(to.first + j * to.stride[1] + k * to.stride[2],
                  from.first + j * from.stride[1] + k * from.stride[2], bytes);
    }
  }
}

/// The rows of an x face are short: with their length known, a move or two replaces a call.
void copy_box(const View& from, const View& to, const Box& box) {
  static constexpr std::array by_width{copy_rows<0>, copy_rows<1>, copy_rows<2>, copy_rows<3>,
                                       copy_rows<4>};
  by_width[box.count(0) < std::ssize(by_width) ? box.count(0) : 0](from, to, box);
}

/// The owned layers that the neighbour beyond `side` needs.
Box inner_layers(const Layout& layout, Side side, const Box& across) {
  const Index depth = layout.ghost[side.axis];
  const Index first = side.is_upper ? layout.count[side.axis] - depth : 0;
  return across.with(side.axis, first, first + depth);
}

Box ghost_layers(const Layout& layout, Side side, const Box& across) {
  const Index depth = layout.ghost[side.axis];
  const Index first = side.is_upper ? layout.count[side.axis] : -depth;
  return across.with(side.axis, first, first + depth);
}

/// The owned points, with the ghosts of the axes before `axis`.
Box widened(const Layout& layout, int axis) {
  Box box = layout.box();
  for (int d = 0; d < axis; ++d) box = box.with(d, -layout.ghost[d], box.end[d] + layout.ghost[d]);
  return box;
}

/// Fills ghosts from the block's other end, outwards and at most a period at a time, since the
/// axis may be shorter than the ghost layers are deep.
void wrap_around(Field& field, int axis, const Box& across) {
  const Layout& layout = field.layout();
  const Index period = layout.count[axis];
  for (Index filled = 0; filled < layout.ghost[axis]; filled += period) {
    const Index depth = std::min(period, layout.ghost[axis] - filled);
    const auto copy_layers = [&](Index from, Index to) {
      const Box source = across.with(axis, from, from + depth);
      copy_box(view_of(field, source), view_of(field, source.with(axis, to, to + depth)), source);
    };
    copy_layers(period - depth, -filled - depth);
    copy_layers(0, period + filled);
  }
}

/// Where `box` of field number `field` lies in a message.
View view_of(std::vector<double>& message, const Box& box, Index field) {
  return {message.data() + field * box.size(), {1, box.count(0), box.count(0) * box.count(1)}};
}

void pack(std::span<Field> fields, const Box& box, std::vector<double>& message) {
  message.resize(std::max(message.size(), fields.size() * box.size()));
  for (Index f = 0; f < std::ssize(fields); ++f) {
    copy_box(view_of(fields[f], box), view_of(message, box, f), box);
  }
}

void unpack(std::vector<double>& message, const Box& box, std::span<Field> fields) {
  for (Index f = 0; f < std::ssize(fields); ++f) {
    copy_box(view_of(message, box, f), view_of(fields[f], box), box);
  }
}

/// Calls `post(data, count, request)` for the first `size` values of `message`: once, unless they
/// are more than MPI's int can count.
template <class Post>
void post_message(std::vector<double>& message, Index size, std::vector<MPI_Request>& requests,
                  Post&& post) {
  constexpr Index longest = std::numeric_limits<int>::max();
  for (Index first = 0; first < size; first += longest) {
    post(message.data() + first, static_cast<int>(std::min(longest, size - first)),
         &requests.emplace_back());
  }
}

std::array<Side, 2> sides_of(int axis) { return {{{axis, false}, {axis, true}}}; }

/// For the lower and the upper neighbour.
using FaceMessages = std::array<std::vector<double>, 2>;

void wrap_if_periodic(const Block& block, std::span<Field> fields, int axis, const Box& across) {
  if (!block.grid().axes[axis].is_periodic()) return;
  for (Field& field : fields) wrap_around(field, axis, across);
}

/// Returns the number of values in a message.
Index pack_faces(const Block& block, std::span<Field> fields, int axis, const Box& across,
                 FaceMessages& outgoing) {
  const Layout& layout = fields.front().layout();
  for (const Side side : sides_of(axis)) {
    if (block.touches(side)) continue;
    pack(fields, inner_layers(layout, side, across), outgoing[side.is_upper ? 1 : 0]);
  }
  return std::ssize(fields) * ghost_layers(layout, {axis, false}, across).size();
}

void unpack_faces(const Block& block, FaceMessages& incoming, int axis, const Box& across,
                  std::span<Field> fields) {
  const Layout& layout = fields.front().layout();
  for (const Side side : sides_of(axis)) {
    if (block.touches(side)) continue;
    unpack(incoming[side.is_upper ? 1 : 0], ghost_layers(layout, side, across), fields);
  }
}

/// A message's tag is the side that it leaves by, as one rank may be the neighbour on both.
std::vector<MPI_Request> post_swap(const Block& block, int axis, Index size, FaceMessages& outgoing,
                                   FaceMessages& incoming) {
  const std::array<Side, 2> sides = sides_of(axis);
  MPI_Comm handle = block.communicator().handle();
  std::vector<MPI_Request> requests;
  for (int end = 0; end < 2; ++end) {
    if (block.touches(sides[end])) continue;
    const int neighbour = block.neighbour(sides[end]);
    incoming[end].resize(std::max<Index>(std::ssize(incoming[end]), size));
    post_message(incoming[end], size, requests, [&](double* data, int count, MPI_Request* out) {
      MPI_Irecv(data, count, MPI_DOUBLE, neighbour, sides[1 - end].number(), handle, out);
    });
    post_message(outgoing[end], size, requests, [&](double* data, int count, MPI_Request* out) {
      count_message(block.communicator(), count * sizeof(double));
      MPI_Isend(data, count, MPI_DOUBLE, neighbour, sides[end].number(), handle, out);
    });
  }
  return requests;
}

void wait_for_all(std::vector<MPI_Request>& requests) {
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}

}  // namespace

void Halo::exchange(std::span<Field> fields, int axis) {
  if (!fields.empty()) exchange(fields, axis, fields.front().layout().box());
}

void Halo::exchange(std::span<Field> fields) {
  for (int axis = 0; axis < block_.dimensions(); ++axis) exchange(fields, axis);
}

void Halo::exchange_with_corners(std::span<Field> fields) {
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    exchange(fields, axis, widened(fields.front().layout(), axis));
  }
}

void Halo::exchange(std::span<Field> fields, int axis, const Box& across) {
  const Layout& layout = fields.front().layout();
  if (layout.ghost[axis] == 0) return;
  const ScopedTimer timer(block_.communicator().traffic().halo_seconds);
  if (block_.ranks()[axis] == 1) return wrap_if_periodic(block_, fields, axis, across);
  swap_messages(axis, pack_faces(block_, fields, axis, across, outgoing_));
  unpack_faces(block_, incoming_, axis, across, fields);
}

void Halo::accumulate(Field& field) {
  const ScopedTimer timer(block_.communicator().traffic().halo_seconds);
  const Layout& layout = field.layout();
  for (int axis = block_.dimensions() - 1; axis >= 0; --axis) {
    const Box across = widened(layout, axis);
    for (const Side side : sides_of(axis)) {
      if (block_.touches(side)) continue;
      const Box ghosts = ghost_layers(layout, side, across);
      pack({&field, 1}, ghosts, outgoing_[side.is_upper ? 1 : 0]);
      for_each_point(ghosts, [&](const Index3& point) { field[point] = 0; });
    }
    swap_messages(axis, ghost_layers(layout, {axis, false}, across).size());
    for (const Side side : sides_of(axis)) {
      if (block_.touches(side)) continue;
      const double* value = incoming_[side.is_upper ? 1 : 0].data();
      for_each_point(inner_layers(layout, side, across),
                     [&](const Index3& point) { field[point] += *value++; });
    }
  }
}

void Halo::swap_messages(int axis, Index size) {
  std::vector<MPI_Request> requests = post_swap(block_, axis, size, outgoing_, incoming_);
  wait_for_all(requests);
}

void HaloTransfer::start(std::span<Field> fields, int axis, const Box& across) {
  const ScopedTimer timer(block_.communicator().traffic().halo_seconds);
  fields_ = fields;
  axis_ = axis;
  across_ = across;
  if (block_.ranks()[axis] == 1) return wrap_if_periodic(block_, fields, axis, across);
  const Index size = pack_faces(block_, fields, axis, across, outgoing_);
  requests_ = post_swap(block_, axis, size, outgoing_, incoming_);
}

/// It waits for the sends too: a neighbour may get no further while this rank is outside MPI.
void HaloTransfer::finish() {
  if (requests_.empty()) return;
  const ScopedTimer timer(block_.communicator().traffic().halo_seconds);
  wait_for_all(requests_);
  unpack_faces(block_, incoming_, axis_, across_, fields_);
}

void HaloTransfer::clear() {
  for (const Side side : sides_of(axis_)) {
    if (block_.touches(side)) continue;
    for (Field& field : fields_) {
      for_each_point(ghost_layers(field.layout(), side, across_),
                     [&](const Index3& point) { field[point] = 0; });
    }
  }
}

}  // namespace courant
