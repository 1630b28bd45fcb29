#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "grid/block.hpp"
#include "io/files.hpp"

namespace courant {

/// Values to write, asked for a piece at a time.
struct FieldSource {
  /// The dataset's name. It may have a group, as "exact/rho" does.
  std::string name;
  /// Copies the values in a box of local indices to the array, packed with x fastest.
  /// It must not communicate, and may throw an Error.
  std::function<void(const Box&, double*)> read;
};

/// A place in a run.
struct Moment {
  Index step = 0;
  double time = 0;
};

/// Whether snapshots hold the corners of the control volumes in space, as `mesh_dataset`.
inline bool has_curved_mesh(const Grid& grid) {
  return grid.is_mapped() || (grid.coordinates == Coordinates::polar && grid.dimensions == 2);
}

inline std::string mesh_dataset(const Grid& grid) {
  return grid.dimensions == 3 ? "corners/xyz" : "corners/xy";
}

/// Writes one HDF5 file for all ranks, replacing `path` in one step. `moved_corners` are the ends
/// of the block's cells, if the grid is a line that has moved. Collective; throws a file failure
/// and leaves `path` as it was.
void write_snapshot(const Path& path, const Block& block, const Moment& moment,
                    const std::string& case_text, const std::vector<FieldSource>& fields,
                    const std::vector<double>& moved_corners = {});

/// What a series needs to know of one of its snapshots.
struct SnapshotInfo {
  std::string file;  ///< the name, without its folder
  Moment moment;
  Names fields;  ///< those outside any group
};

/// Local to the rank; throws a file failure.
SnapshotInfo read_snapshot_info(const Path& path);

}  // namespace courant
