#pragma once

#include <vector>

#include "grid/grid.hpp"
#include "io/files.hpp"
#include "io/snapshot.hpp"

namespace courant {

/// Describes a series of snapshots, which lie beside `path`, for ParaView and VisIt. They come in
/// order of time; of several at one time, the last is listed.
/// Local to the rank; throws a file failure.
void write_xdmf(const Path& path, const Grid& grid, const std::vector<SnapshotInfo>& series);

/// The files and times that such a description lists; none if it cannot be read.
std::vector<SnapshotInfo> read_xdmf(const Path& path);

}  // namespace courant
