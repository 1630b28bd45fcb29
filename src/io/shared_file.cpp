#include "io/shared_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace courant {
namespace {

constexpr Index slab_points = Index{1} << 19;
/// A lone rank has no collective write to pay for, and gains from slabs that stay in cache.
constexpr Index lone_slab_points = Index{1} << 16;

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

std::vector<Box> slabs_of(const Box& box, Index most_points) {
  if (box.size() == 0) return {};
  std::vector<Box> slabs{box};
  for (int axis = 2; axis >= 0 && slabs.front().size() > most_points; --axis) {
    const Index layer = slabs.front().size() / box.count(axis);
    const Index thickness = std::max<Index>(most_points / layer, 1);
    for (const Box& slab : std::exchange(slabs, {})) {
      for (Index first = box.begin[axis]; first < box.end[axis]; first += thickness) {
        slabs.push_back(slab.with(axis, first, std::min(first + thickness, box.end[axis])));
      }
    }
  }
  return slabs;
}

void write_slab(Hdf5File& file, const Communicator& communicator, const SharedArray& array,
                const Box& slab, std::vector<double>& values) {
  communicator.agree([&] {
    if (slab.size() == 0) return;
    values.resize(std::max<std::size_t>(values.size(), slab.size()));
    array.source.read(slab, values.data());
  });
  communicator.agree(
      [&] { file.write_box(array.source.name, shifted(slab, array.offset), values.data()); });
}

/// The arrays take turns, a slab each: fields that come from the same state then find it in cache.
/// Every rank joins in every write, with an empty slab once it has run out.
void write_arrays(Hdf5File& file, const Communicator& communicator,
                  const std::vector<SharedArray>& arrays) {
  const Index most_points = communicator.size() == 1 ? lone_slab_points : slab_points;
  std::vector<std::vector<Box>> slabs;
  std::size_t rounds = 0;
  for (const SharedArray& array : arrays) {
    std::vector<Box>& own = slabs.emplace_back(slabs_of(array.owned, most_points));
    const double most = communicator.max(static_cast<double>(own.size()));
    own.resize(static_cast<std::size_t>(most), Box().with(0, 0, 0));
    rounds = std::max(rounds, own.size());
  }
  std::vector<double> values(1);
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t n = 0; n < arrays.size(); ++n) {
      if (round >= slabs[n].size()) continue;
      write_slab(file, communicator, arrays[n], slabs[n][round], values);
    }
  }
}

}  // namespace

SharedArray grid_array(const Block& block, FieldSource source) {
  return {
      std::move(source), {block.dimensions(), block.grid().points()}, block.offset(), block.box()};
}

std::vector<Box> cut_into_slabs(const Box& box) { return slabs_of(box, slab_points); }

Box shifted(const Box& box, const Index3& offset) {
  Box moved = box;
  for (int axis = 0; axis < 3; ++axis) {
    moved.begin[axis] += offset[axis];
    moved.end[axis] += offset[axis];
  }
  return moved;
}

void write_shared_file(const Path& path, const Communicator& communicator,
                       const FileContents& contents,
                       const std::function<void(const Path& temporary)>& install) {
  std::string temporary = communicator.is_root() ? temporary_path(path).string() : "";
  communicator.broadcast(temporary);
  try {
    communicator.on_root([&] { lay_out(temporary, contents); });
    Hdf5File file = Hdf5File::open_to_write(temporary, communicator);
    write_arrays(file, communicator, contents.arrays);
    communicator.agree([&] { file.close(); });
    install(temporary);
  } catch (const Error&) {
    communicator.on_root([&] { discard_file(temporary); });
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
