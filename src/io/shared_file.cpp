#include "io/shared_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace courant {
namespace {

constexpr Index slab_points = Index{1} << 19;

/// A generous bound on the size of the file.
Index size_bound(const FileContents& contents) {
  constexpr Index metadata_bytes = 1 << 15;
  constexpr Index metadata_bytes_per_array = 1 << 12;
  Index bytes = metadata_bytes + static_cast<Index>(contents.text_bytes);
  for (const SharedArray& array : contents.arrays) {
    bytes += metadata_bytes_per_array + array.shape.size() * Index{sizeof(double)};
  }
  return bytes;
}

void lay_out(const Path& path, const FileContents& contents) {
  // HDF5 cannot let go of a file that it has failed to write, so try for the space beforehand.
  discard_file(path);
  reserve_space(path, size_bound(contents));

  Hdf5File file = Hdf5File::create(path);
  file.set_number("format", file_format);
  file.set_number("step", contents.moment.step);
  file.set_number("time", contents.moment.time);
  for (const SharedArray& array : contents.arrays) file.add_array(array.source.name, array.shape);
  contents.describe(file);
  file.close();

  std::error_code error;
  const auto bytes = std::filesystem::file_size(path, error);
  if (error) throw file_error("write", path, error.message());
  reserve_space(path, static_cast<Index>(bytes));
}

/// Every rank joins in every write, with an empty slab once it has run out.
void write_array(Hdf5File& file, const Communicator& communicator, const SharedArray& array) {
  std::vector<Box> slabs = cut_into_slabs(array.owned);
  const double rounds = communicator.max(static_cast<double>(slabs.size()));
  slabs.resize(static_cast<std::size_t>(rounds), Box().with(0, 0, 0));
  std::vector<double> values(1);
  for (const Box& slab : slabs) {
    communicator.agree([&] {
      if (slab.size() == 0) return;
      values.resize(slab.size());
      array.source.read(slab, values.data());
    });
    communicator.agree(
        [&] { file.write_box(array.source.name, shifted(slab, array.offset), values.data()); });
  }
}

}  // namespace

SharedArray grid_array(const Block& block, FieldSource source) {
  return {
      std::move(source), {block.dimensions(), block.grid().points()}, block.offset(), block.box()};
}

std::vector<Box> cut_into_slabs(const Box& box) {
  if (box.size() == 0) return {};
  std::vector<Box> slabs{box};
  for (int axis = 2; axis >= 0 && slabs.front().size() > slab_points; --axis) {
    const Index layer = slabs.front().size() / box.count(axis);
    const Index thickness = std::max<Index>(slab_points / layer, 1);
    for (const Box& slab : std::exchange(slabs, {})) {
      for (Index first = box.begin[axis]; first < box.end[axis]; first += thickness) {
        slabs.push_back(slab.with(axis, first, std::min(first + thickness, box.end[axis])));
      }
    }
  }
  return slabs;
}

Box shifted(const Box& box, const Index3& offset) {
  Box moved = box;
  for (int axis = 0; axis < 3; ++axis) {
    moved.begin[axis] += offset[axis];
    moved.end[axis] += offset[axis];
  }
  return moved;
}

void write_shared_file(const Path& path, const Communicator& communicator,
                       const FileContents& contents) {
  try {
    communicator.on_root([&] { lay_out(path, contents); });
    Hdf5File file = Hdf5File::open_to_write(path, communicator);
    for (const SharedArray& array : contents.arrays) write_array(file, communicator, array);
    communicator.agree([&] { file.close(); });
  } catch (const Error&) {
    communicator.on_root([&] { discard_file(path); });
    throw;
  }
}

Moment read_moment(const Hdf5File& file) {
  const auto format = file.number<Index>("format");
  if (format != file_format) {
    throw file.failure(
        fmt::format("it has format {}, and this version reads format {}", format, file_format));
  }
  return {file.number<Index>("step"), file.number<double>("time")};
}

}  // namespace courant
