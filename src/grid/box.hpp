#pragma once

#include "base/index.hpp"

namespace courant {

/// The indices from `begin` up to, but not including, `end`.
struct Box {
  Index3 begin{0, 0, 0};
  Index3 end{1, 1, 1};

  Index count(int axis) const { return end[axis] - begin[axis]; }
  Index size() const { return count(0) * count(1) * count(2); }

  bool is_empty() const { return count(0) <= 0 || count(1) <= 0 || count(2) <= 0; }
  bool contains(const Index3& point) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (point[axis] < begin[axis] || point[axis] >= end[axis]) return false;
    }
    return true;
  }

  /// The same box with another range along `axis`.
  Box with(int axis, Index first, Index last) const {
    Box box = *this;
    box.begin[axis] = first;
    box.end[axis] = last;
    return box;
  }
};

/// Calls `visit(j, k)` for each row of `box`, in memory order.
template <class Visit>
void for_each_row(const Box& box, Visit&& visit) {
  for (Index k = box.begin[2]; k < box.end[2]; ++k) {
    for (Index j = box.begin[1]; j < box.end[1]; ++j) visit(j, k);
  }
}

/// Calls `visit(point)` for each index of `box`, in memory order.
template <class Visit>
void for_each_point(const Box& box, Visit&& visit) {
  for_each_row(box, [&](Index j, Index k) {
    for (Index i = box.begin[0]; i < box.end[0]; ++i) visit(Index3{i, j, k});
  });
}

}  // namespace courant
