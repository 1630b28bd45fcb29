#include "grid/field.hpp"

#include <algorithm>

namespace courant {
namespace {

/// The doubles in the smallest odd number of cache lines that holds `doubles`.
Index odd_lines(Index doubles) {
  return (round_up(doubles, line_doubles) / line_doubles | 1) * line_doubles;
}

}  // namespace

Layout::Layout(const Index3& points, int dimensions, Index ghosts) : count(points) {
  std::fill_n(ghost.begin(), dimensions, ghosts);
  // A row's left ghosts end the previous row's padding, past the last pack of its owned points.
  const Index row_end = std::max(count[0] + ghost[0], round_up(count[0], line_doubles));
  stride[0] = 1;
  stride[1] = odd_lines(row_end + ghost[0]);
  stride[2] = odd_lines(stride[1] * (count[1] + 2 * ghost[1]));
  origin = round_up(ghost[0], line_doubles) + offset({0, ghost[1], ghost[2]});
  const Index last =
      offset({count[0] + ghost[0] - 1, count[1] + ghost[1] - 1, count[2] + ghost[2] - 1});
  size = round_up(origin + last + line_doubles, line_doubles);
}

}  // namespace courant
