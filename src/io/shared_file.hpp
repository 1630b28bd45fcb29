#pragma once

#include <functional>
#include <string>
#include <vector>

#include "grid/block.hpp"
#include "io/hdf5_file.hpp"
#include "io/snapshot.hpp"

namespace courant {

/// The version of the layout of snapshots and checkpoints.
constexpr Index file_format = 1;

/// A dataset, and this rank's part of it.
struct SharedArray {
  FieldSource source;
  Shape shape;
  Index3 offset{};  ///< where local index 0 lies in the dataset
  Box owned;        ///< in local indices; it may be empty
};

/// All the points of the grid, with each rank's block as its part.
SharedArray grid_array(const Block& block, FieldSource source);

/// `box` cut into pieces of a few megabytes at most, in memory order.
std::vector<Box> cut_into_slabs(const Box& box);

Box shifted(const Box& box, const Index3& offset);

struct FileContents {
  Moment moment;
  std::vector<SharedArray> arrays;
  /// Adds all else, on the root, once the arrays exist.
  std::function<void(Hdf5File&)> describe;
  std::size_t text_bytes = 0;  ///< in what `describe` adds
};

/// The root lays out a temporary for `path` and reserves its space; then all ranks write their
/// parts together, and call `install` to give it its name.
/// Collective; throws a file failure and leaves no temporary.
void write_shared_file(const Path& path, const Communicator& communicator,
                       const FileContents& contents,
                       const std::function<void(const Path& temporary)>& install);

/// The step and time in a file made by `write_shared_file`, if its format is this one.
Moment read_moment(const Hdf5File& file);

}  // namespace courant
