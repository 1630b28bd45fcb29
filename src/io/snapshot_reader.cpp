#include "io/snapshot_reader.hpp"

#include <algorithm>

#include "io/shared_file.hpp"

namespace courant {

SnapshotReader::SnapshotReader(const Path& path)
    : file_(std::make_shared<Hdf5File>(Hdf5File::open_to_read(path))) {
  const Names attributes = file_->attribute_names("/");
  const auto has = [&](const char* name) { return std::ranges::count(attributes, name) > 0; };
  if (has("checksum")) throw file_->failure("it is a checkpoint; give a snapshot, or its folder");
  if (!has("format") || !has("case")) throw file_->failure("it is not a snapshot of a run");
  moment_ = read_moment(*file_);
}

std::string SnapshotReader::case_text() const { return file_->text("case"); }

Names SnapshotReader::fields(const Grid& grid) const {
  Names names = file_->array_names();
  for (int d = 0; d < grid.dimensions && grid.is_mapped(); ++d) {
    std::erase(names, std::string(1, "xyz"[d]));
  }
  if (names.empty()) throw file_->failure("it holds no field");
  for (const std::string& name : names) {
    if (file_->shape(name) == Shape{grid.dimensions, grid.points()}) continue;
    throw file_->failure("the dataset " + in_quotes(name) + " does not have the shape of its grid");
  }
  return names;
}

void SnapshotReader::read(const std::string& dataset, const Box& box, double* out) const {
  file_->read_box(dataset, box, out);
}

}  // namespace courant
