#include "io/snapshot.hpp"

#include "io/mesh_arrays.hpp"

namespace courant {

void write_snapshot(const Path& path, const Block& block, const Moment& moment,
                    const std::string& case_text, const std::vector<FieldSource>& fields,
                    const std::vector<double>& moved_corners) {
  std::vector<SharedArray> arrays =
      moved_corners.empty() ? mesh_arrays(block) : moved_line_arrays(block, moved_corners);
  for (const FieldSource& field : fields) arrays.push_back(grid_array(block, field));
  Names on_grid;
  for (const FieldSource& field : fields) on_grid.push_back(field.name);
  for (int d = 0; d < block.dimensions() && block.grid().is_mapped(); ++d) {
    on_grid.emplace_back(1, "xyz"[d]);
  }
  const auto describe = [&](Hdf5File& file) {
    file.set_text("case", case_text);
    if (block.grid().is_mapped()) {  // xarray reads this attribute.
      file.set_text("coordinates", std::string("x y z", 2 * block.dimensions() - 1));
    }
    for (const std::string& name : on_grid) {
      for (int axis = 0; axis < block.dimensions(); ++axis) {
        file.attach_scale(name, axis, block.grid().axes[axis].name());
      }
    }
  };
  const auto install = [&](const Path& temporary) {
    block.communicator().on_root([&] { move_file(temporary, path); });
  };
  write_shared_file(path, block.communicator(), {moment, arrays, describe, case_text.size()},
                    install);
}

SnapshotInfo read_snapshot_info(const Path& path) {
  const Hdf5File file = Hdf5File::open_to_read(path);
  return {path.filename().string(), read_moment(file), file.array_names()};
}

}  // namespace courant
