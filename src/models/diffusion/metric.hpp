#pragma once

#include <vector>

#include "grid/block.hpp"
#include "models/diffusion/probe.hpp"

namespace courant {

/// A value for either way along an axis: down, then up.
template <class Value>
using Both = std::array<Value, 2>;

/// The point next to `point`: below it for `end` 0, and above it for 1.
inline Index3 next_to(Index3 point, int axis, int end) {
  point[axis] += 2 * end - 1;
  return point;
}

/// The lengths, areas and volumes of a block. Indices are local, and may reach one ghost deep.
class Metric {
 public:
  explicit Metric(const Block& block);

  const Block& block() const { return block_; }
  const Grid& grid() const { return block_.grid(); }

  double position(int axis, Index i) const { return entry(axis, i).position; }
  Place place(const Index3& point) const;
  /// The lower end of the part of point `i`'s control volume that is in the box.
  double face(int axis, Index i) const { return entry(axis, i).face; }
  /// The distance from point `i - 1` to point `i`.
  double gap(int axis, Index i) const { return entry(axis, i).gap; }

  /// Whether point `i` is the last before `side`, which is not periodic.
  bool is_last(Side side, Index i) const {
    return block_.touches(side) && i == (side.is_upper ? block_.count()[side.axis] - 1 : 0);
  }
  bool is_angle(int axis) const { return axis == 1 && grid().coordinates == Coordinates::polar; }
  /// The length of one unit of `axis` at the radial index `i`.
  double scale(int axis, Index i) const;

  /// The areas of the faces of point `i`'s control volume, over that volume.
  Both<double> weights(int axis, Index i) const;
  /// The same for a volume that reaches so far from the point.
  Both<double> weights(int axis, Index i, const Both<double>& reach) const;

 private:
  struct Entry {
    double position;
    double face;
    double gap;
    double volume;
  };

  const Entry& entry(int axis, Index i) const { return entries_[axis][i + 1]; }

  const Block& block_;
  std::array<std::vector<Entry>, 3> entries_;
};

}  // namespace courant
