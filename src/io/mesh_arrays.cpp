#include "io/mesh_arrays.hpp"

#include <algorithm>

#include "grid/space.hpp"

namespace courant {
namespace {

/// `count` coordinates along `axis`, shared among the blocks on one edge of the domain.
SharedArray axis_array(const Block& block, int axis, std::string name, Index count,
                       double (Axis::*coordinate)(Index) const) {
  const Axis& line = block.grid().axes[axis];
  const Index first = block.offset()[axis];
  Index last = first + block.count()[axis];
  if (last == line.points()) last = count;
  if (block.offset()[(axis + 1) % 3] != 0 || block.offset()[(axis + 2) % 3] != 0) last = first;

  const auto read = [&line, coordinate](const Box& box, double* out) {
    for (Index i = box.begin[0]; i < box.end[0]; ++i) *out++ = (line.*coordinate)(i);
  };
  return {{std::move(name), read}, {1, {count, 1, 1}}, {0, 0, 0}, Box().with(0, first, last)};
}

enum class Mark { centres, corners };

/// Where the points in `box`, or the lower corners of their control volumes, lie in space.
std::vector<Position> places(const Block& block, const Box& box, Mark mark) {
  const Grid& grid = block.grid();
  std::vector<Position> points;
  for_each_point(shifted(box, block.offset()), [&](const Index3& index) {
    Position& point = points.emplace_back();
    for (int d = 0; d < grid.dimensions; ++d) {
      const Axis& line = grid.axes[d];
      point[d] = mark == Mark::centres ? line.position(index[d]) : line.face(index[d]);
      if (!line.is_periodic()) point[d] = std::clamp(point[d], line.min(), line.max());
    }
  });
  map_into_space(grid, points);
  return points;
}

/// One Cartesian coordinate of all centres or corners.
SharedArray coordinate_array(const Block& block, int coordinate, Mark mark) {
  const auto read = [&block, coordinate, mark](const Box& box, double* out) {
    for (const Position& point : places(block, box, mark)) *out++ = point[coordinate];
  };
  const Names names{"x", "y", "z"};
  const std::string group = mark == Mark::corners ? "corners/" : "";
  SharedArray array = grid_array(block, {group + names[coordinate], read});
  for (int d = 0; d < block.dimensions() && mark == Mark::corners; ++d) {
    if (block.offset()[d] + block.count()[d] == array.shape.points[d]++) ++array.owned.end[d];
  }
  return array;
}

/// ParaView's XDMF 3 readers need a corner's coordinates side by side. In 2D they are an axis of
/// the array; in 3D they are merged into its first.
SharedArray interleaved_corners(const Block& block) {
  SharedArray array = coordinate_array(block, 0, Mark::corners);
  array.source.name = mesh_dataset(block.grid());
  if (block.dimensions() == 3) {
    for (Index3* extents : {&array.shape.points, &array.offset, &array.owned.end}) {
      (*extents)[0] *= 3;
    }
    array.source.read = [&block](const Box& box, double* out) {
      for_each_row(box, [&](Index j, Index k) {
        const Box row{{box.begin[0] / 3, j, k}, {(box.end[0] + 2) / 3, j + 1, k + 1}};
        const std::vector<Position> points = places(block, row, Mark::corners);
        for (Index n = box.begin[0]; n < box.end[0]; ++n) {
          *out++ = points[n / 3 - row.begin[0]][n % 3];
        }
      });
    };
    return array;
  }
  array.shape = {3, {2, array.shape.points[0], array.shape.points[1]}};
  array.offset = {0, array.offset[0], array.offset[1]};
  array.owned.end = {2, array.owned.end[0], array.owned.end[1]};
  array.source.read = [&block](const Box& box, double* out) {
    const Box plane{{box.begin[1], box.begin[2], 0}, {box.end[1], box.end[2], 1}};
    for (const Position& point : places(block, plane, Mark::corners)) {
      out = std::copy_n(point.begin(), 2, out);
    }
  };
  return array;
}

}  // namespace

std::vector<SharedArray> mesh_arrays(const Block& block) {
  std::vector<SharedArray> arrays;
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Axis& line = block.grid().axes[axis];
    arrays.push_back(axis_array(block, axis, line.name(), line.points(), &Axis::position));
    if (line.centering() == Centering::cell) {
      arrays.push_back(
          axis_array(block, axis, "corners/" + line.name(), line.cells() + 1, &Axis::edge));
    }
    if (!block.grid().is_mapped()) continue;
    arrays.push_back(coordinate_array(block, axis, Mark::centres));
    arrays.push_back(coordinate_array(block, axis, Mark::corners));
  }
  if (has_curved_mesh(block.grid())) arrays.push_back(interleaved_corners(block));
  return arrays;
}

std::vector<SharedArray> moved_line_arrays(const Block& block, const std::vector<double>& corners) {
  std::vector<SharedArray> arrays = mesh_arrays(block);
  const Index first = block.offset()[0];
  arrays[0].source.read = [&corners, first](const Box& box, double* out) {
    for (Index i = box.begin[0] - first; i < box.end[0] - first; ++i) {
      *out++ = (corners[i] + corners[i + 1]) / 2;
    }
  };
  arrays[1].source.read = [&corners, first](const Box& box, double* out) {
    std::copy_n(corners.begin() + (box.begin[0] - first), box.count(0), out);
  };
  return arrays;
}

}  // namespace courant
