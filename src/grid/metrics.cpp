#include "grid/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "grid/vectors.hpp"

namespace courant {
namespace {

/// Bit d of a corner's number tells its end of axis d. Unused axes have unit length.
struct Hexahedron {
  std::array<Position, 8> corners;

  /// Half the cross product of the diagonals.
  Position face(int axis, bool is_upper) const {
    const int base = is_upper ? 1 << axis : 0;
    const int first = 1 << (axis + 1) % 3;
    const int second = 1 << (axis + 2) % 3;
    const Position twice = cross(corners[base + first + second] - corners[base],
                                 corners[base + second] - corners[base + first]);
    return {twice[0] / 2, twice[1] / 2, twice[2] / 2};
  }

  /// By the divergence theorem, a third of Σ centre·face. Negative if the axes are left-handed.
  double volume() const {
    double sum = 0;
    for (int number = 0; number < 6; ++number) {
      const Side side = Side::numbered(number);
      const Position area = face(side.axis, side.is_upper);
      for (int corner = 0; corner < 8; ++corner) {
        if (((corner >> side.axis & 1) == 1) != side.is_upper) continue;
        sum += (side.is_upper ? 1 : -1) * dot(corners[corner] - corners[0], area);
      }
    }
    return sum / 12;
  }

  double jacobian(int corner) const {
    const auto edge = [&](int bit) { return corners[corner | bit] - corners[corner & ~bit]; };
    return dot(edge(1), cross(edge(2), edge(4)));
  }
};

/// The shapes of the cells with these global indices.
std::vector<Hexahedron> shapes_of(const Grid& grid, const std::vector<Index3>& cells) {
  std::vector<Position> points;
  for (const Index3& cell : cells) {
    for (int corner = 0; corner < 8; ++corner) {
      Position& point = points.emplace_back();
      for (int d = 0; d < 3; ++d) point[d] = grid.axes[d].edge(cell[d] + (corner >> d & 1));
    }
  }
  grid.mapping(points);
  std::vector<Hexahedron> shapes(cells.size());
  for (std::size_t n = 0; n < points.size(); ++n) shapes[n / 8].corners[n % 8] = points[n];
  return shapes;
}

/// The cell inside the domain that stands for a ghost, and whether it is seen in a mirror.
std::pair<Index, bool> image_of(const Axis& axis, Index cell) {
  const Index period = axis.is_periodic() ? axis.cells() : 2 * axis.cells();
  const Index phase = (cell % period + period) % period;
  return phase < axis.cells() ? std::pair{phase, false} : std::pair{period - 1 - phase, true};
}

/// 1 if the axes are right-handed, else −1. The first cell decides, so that the first one to
/// disagree lies at the fold.
double handedness(const Grid& grid) {
  return shapes_of(grid, {Index3{0, 0, 0}}).front().volume() < 0 ? -1 : 1;
}

/// Corners may meet, as at the centre of a disc, but no edge may turn back.
void require_unfolded(const Grid& grid, const Index3& cell, const Hexahedron& shape, double sign) {
  const double volume = sign * shape.volume();
  bool is_sound = volume > 0 && std::isfinite(volume);
  for (int corner = 0; corner < 8; ++corner) {
    is_sound = is_sound && sign * shape.jacobian(corner) > -1e-6 * volume;
  }
  if (is_sound) return;
  const char* fault = std::isfinite(volume) ? "folds or collapses" : "is not finite";
  throw bad_input(fmt::format("{} {} in the cell at {}", grid.mapping_origin, fault,
                              grid.describe_point(cell)));
}

/// Across a periodic end the two sides' faces are one face, so they must have one shape.
void require_matching_ends(const Grid& grid, const Index3& cell, const Hexahedron& shape) {
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (!grid.axes[axis].is_periodic() || cell[axis] != 0) continue;
    Index3 last = cell;
    last[axis] = grid.axes[axis].cells() - 1;
    const Position face = shape.face(axis, false);
    const Position gap = shapes_of(grid, {last}).front().face(axis, true) - face;
    if (dot(gap, gap) <= 1e-16 * dot(face, face)) continue;
    throw bad_input(
        fmt::format("{} gives the periodic sides of {} different shapes, near {}.\n  One side must "
                    "be the other, or a shifted copy of it.",
                    grid.mapping_origin, grid.axes[axis].name(), grid.describe_point(cell)));
  }
}

}  // namespace

Metrics::Metrics(const Block& block, Index ghosts)
    : volume_(Layout(block.count(), block.dimensions(), ghosts)) {
  const Grid& grid = block.grid();
  const double sign = handedness(grid);
  Box box = block.box();
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    box = box.with(axis, -ghosts, block.count()[axis] + ghosts);
    for (int c = 0; c < grid.dimensions; ++c) faces_[axis].emplace_back(volume_.layout());
  }
  const auto image = [&](const Index3& point, int axis) {
    return image_of(grid.axes[axis], block.global(point)[axis]);
  };
  for_each_row(box, [&](Index j, Index k) {
    const Box row = box.with(1, j, j + 1).with(2, k, k + 1);
    std::vector<Index3> cells;
    for_each_point(row, [&](const Index3& point) {
      cells.push_back({image(point, 0).first, image(point, 1).first, image(point, 2).first});
    });
    const std::vector<Hexahedron> shapes = shapes_of(grid, cells);
    for_each_point(row, [&](const Index3& point) {
      const Index n = point[0] + ghosts;
      if (block.box().contains(point)) {
        require_unfolded(grid, cells[n], shapes[n], sign);
        require_matching_ends(grid, cells[n], shapes[n]);
      }
      volume_[point] = sign * shapes[n].volume();
      for (int axis = 0; axis < grid.dimensions; ++axis) {
        const Position face = shapes[n].face(axis, !image(point, axis).second);
        for (int c = 0; c < grid.dimensions; ++c) faces_[axis][c][point] = sign * face[c];
      }
    });
  });
}

void require_unfolded_sample(const Grid& grid) {
  constexpr std::array<Index, 3> most_per_axis{10000, 100, 21};
  Box sample{{0, 0, 0}, {1, 1, 1}};
  for (int d = 0; d < grid.dimensions; ++d) {
    sample.end[d] = std::min(grid.axes[d].cells(), most_per_axis[grid.dimensions - 1]);
  }
  std::vector<Index3> cells;
  for_each_point(sample, [&](const Index3& point) {
    Index3& cell = cells.emplace_back(point);
    for (int d = 0; d < grid.dimensions; ++d) {
      if (point[d] > 0) cell[d] = point[d] * (grid.axes[d].cells() - 1) / (sample.end[d] - 1);
    }
  });
  const std::vector<Hexahedron> shapes = shapes_of(grid, cells);
  const double sign = handedness(grid);
  for (std::size_t n = 0; n < cells.size(); ++n) require_unfolded(grid, cells[n], shapes[n], sign);
}

std::vector<double> mapped_volumes(const Block& block, Index j, Index k) {
  std::vector<Index3> cells;
  for (Index i = 0; i < block.count()[0]; ++i) cells.push_back(block.global({i, j, k}));
  std::vector<double> volumes;
  for (const Hexahedron& shape : shapes_of(block.grid(), cells)) {
    volumes.push_back(std::abs(shape.volume()));
  }
  return volumes;
}

}  // namespace courant
