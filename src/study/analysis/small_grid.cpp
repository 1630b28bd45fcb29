#include "study/analysis/small_grid.hpp"

#include <cmath>

namespace courant {
namespace {

/// An axis like `axis` through `edge(0)` to `edge(cells)`.
Axis axis_through(const Axis& axis, Index cells, const std::function<double(Index)>& edge) {
  if (cells >= axis.cells()) return axis;
  Axis small = axis.is_uniform() ? Axis(axis.name(), cells, axis.centering(), edge(0), edge(cells))
                                 : Axis(axis.name(), cells, axis.centering(), edge);
  if (axis.is_periodic()) small.make_periodic();
  return small;
}

}  // namespace

Index thinned_index(const Axis& axis, Index cells, Index i) {
  return std::llround(static_cast<double>(i) / static_cast<double>(cells) *
                      static_cast<double>(axis.cells()));
}

Axis thinned(const Axis& axis, Index cells) {
  return axis_through(axis, cells,
                      [axis, cells](Index i) { return axis.edge(thinned_index(axis, cells, i)); });
}

Axis stretch_of(const Axis& axis, Index first, Index cells) {
  return axis_through(axis, cells, [axis, first](Index i) { return axis.edge(first + i); });
}

Block whole_block(const Grid& grid) { return {grid, {1, 1, 1}, Communicator(MPI_COMM_SELF)}; }

}  // namespace courant
