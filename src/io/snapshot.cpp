#include "io/snapshot.hpp"

#include <algorithm>
#include <cmath>

#include "io/shared_file.hpp"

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

/// The corners of a polar grid's control volumes. ParaView's XDMF 3 readers need x and y side by
/// side, so they are the array's first axis, before r and theta.
SharedArray polar_corners(const Block& block) {
  const auto corner = [&block](int axis, Index local) {
    const Axis& line = block.grid().axes[axis];
    const double face = line.face(block.offset()[axis] + local);
    return line.is_periodic() ? face : std::clamp(face, line.min(), line.max());
  };
  const auto read = [corner](const Box& box, double* out) {
    for_each_row(box, [&](Index i, Index j) {
      *out++ = corner(0, i) * std::cos(corner(1, j));
      *out++ = corner(0, i) * std::sin(corner(1, j));
    });
  };
  SharedArray array{{"corners/xy", read}, {3, {2, 1, 1}}, {0, 0, 0}, Box().with(0, 0, 2)};
  for (int axis = 0; axis < 2; ++axis) {
    const Index points = block.grid().axes[axis].points();
    const bool is_last = block.offset()[axis] + block.count()[axis] == points;
    array.shape.points[axis + 1] = points + 1;
    array.offset[axis + 1] = block.offset()[axis];
    array.owned.end[axis + 1] = block.count()[axis] + (is_last ? 1 : 0);
  }
  return array;
}

std::vector<SharedArray> snapshot_arrays(const Block& block,
                                         const std::vector<FieldSource>& fields) {
  std::vector<SharedArray> arrays;
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Axis& line = block.grid().axes[axis];
    arrays.push_back(axis_array(block, axis, line.name(), line.points(), &Axis::position));
    if (line.centering() == Centering::cell) {
      arrays.push_back(
          axis_array(block, axis, "corners/" + line.name(), line.cells() + 1, &Axis::edge));
    }
  }
  if (has_curved_mesh(block.grid())) arrays.push_back(polar_corners(block));
  for (const FieldSource& field : fields) arrays.push_back(grid_array(block, field));
  return arrays;
}

}  // namespace

void write_snapshot(const Path& path, const Block& block, const Moment& moment,
                    const std::string& case_text, const std::vector<FieldSource>& fields) {
  const auto describe = [&](Hdf5File& file) {
    file.set_text("case", case_text);
    for (const FieldSource& field : fields) {
      for (int axis = 0; axis < block.dimensions(); ++axis) {
        file.attach_scale(field.name, axis, block.grid().axes[axis].name());
      }
    }
  };
  const Path temporary = temporary_path(path);
  write_shared_file(temporary, block.communicator(),
                    {moment, snapshot_arrays(block, fields), describe, case_text.size()});
  block.communicator().on_root([&] { move_file(temporary, path); });
}

SnapshotInfo read_snapshot_info(const Path& path) {
  const Hdf5File file = Hdf5File::open_to_read(path);
  return {path.filename().string(), read_moment(file), file.array_names()};
}

}  // namespace courant
