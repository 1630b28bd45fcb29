#pragma once

#include <algorithm>

#include "grid/box.hpp"

namespace courant {

/// The indices that are in both. There may be none: ask `is_empty`, not `size`.
inline Box overlap(Box box, const Box& other) {
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] = std::max(box.begin[axis], other.begin[axis]);
    box.end[axis] = std::min(box.end[axis], other.end[axis]);
  }
  return box;
}

}  // namespace courant
