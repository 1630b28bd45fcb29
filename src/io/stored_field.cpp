#include "io/stored_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"
#include "io/hdf5_file.hpp"

namespace courant {
namespace {

/// For one, two and three axes; 128 KiB each.
constexpr std::array<Index3, 3> tile_shapes{{{16384, 1, 1}, {256, 64, 1}, {64, 16, 16}}};
constexpr std::size_t most_tiles = 1024;
constexpr Index longest_stored_axis = 1 << 24;
constexpr double largest_stored_field = 1e15;

Shape shape_of_field(const Hdf5File& file, const std::string& dataset) {
  if (!file.holds_array(dataset)) {
    throw file.failure("no dataset " + in_quotes(dataset) + suggestion(dataset, file.root_names()));
  }
  const Shape shape = file.shape(dataset);
  if (shape.dimensions < 1 || shape.dimensions > 3) {
    throw file.failure(fmt::format("{} has {} axes; it must have one, two or three",
                                   in_quotes(dataset), shape.dimensions));
  }
  double size = 1;
  for (const Index points : shape.points) {
    size *= static_cast<double>(points);
    if (points >= 1 && points <= longest_stored_axis && size <= largest_stored_field) continue;
    throw file.failure(fmt::format("{} must have 1 to {} values along each axis, and {:g} at most",
                                   in_quotes(dataset), longest_stored_axis, largest_stored_field));
  }
  return shape;
}

/// The datasets that hold the positions of `dataset`, fastest first.
Names position_datasets(const Hdf5File& file, const std::string& dataset, Names candidates) {
  const Shape shape = file.shape(dataset);
  Names scales;
  for (int axis = 0; axis < shape.dimensions; ++axis) {
    scales.push_back(file.scale_of(dataset, axis));
  }
  if (std::ranges::count(scales, "") == 0) return scales;

  std::erase_if(candidates, [&](const std::string& name) {
    return !file.holds_array(name) || file.shape(name).dimensions != 1;
  });
  const std::string found = candidates.empty() ? "none" : join_words(candidates, "and");
  if (std::ssize(candidates) > shape.dimensions) {
    std::erase_if(candidates, [&](const std::string& name) {
      return std::count(shape.points.begin(), shape.points.begin() + shape.dimensions,
                        file.shape(name).points[0]) == 0;
    });
  }
  if (std::ssize(candidates) == shape.dimensions) return candidates;
  throw file.failure(fmt::format(
      "{} needs {} of positions, named after the axes (x, y, z) or attached as dimension scales; "
      "the file has {}",
      in_quotes(dataset),
      shape.dimensions == 1 ? "one list" : fmt::format("{} lists", shape.dimensions), found));
}

double value_in_list(const Hdf5File& file, const std::string& list, Index i) {
  double value = 0;
  file.read_box(list, Box().with(0, i, i + 1), &value);
  return value;
}

std::array<double, 2> reach_of(const Hdf5File& file, const StoredAxis& axis) {
  const std::vector<double>& x = axis.positions;
  const Index count = std::ssize(x);
  const std::string corners = "corners/" + axis.name;
  if (file.holds_array(corners) && file.shape(corners) == Shape{1, {count + 1, 1, 1}}) {
    const double first = value_in_list(file, corners, 0);
    const double last = value_in_list(file, corners, count);
    return {std::min({x.front(), first, last}), std::max({x.back(), first, last})};
  }
  if (count == 1) return {x[0], x[0]};
  return {x[0] - (x[1] - x[0]) / 2, x.back() + (x.back() - x[count - 2]) / 2};
}

StoredAxis read_stored_axis(const Hdf5File& file, const std::string& list, Index count) {
  StoredAxis axis{Path(list).filename().string(), std::vector<double>(count)};
  std::vector<double>& x = axis.positions;
  file.read_box(list, Box().with(0, 0, count), x.data());
  axis.is_reversed = x.front() > x.back();
  for (Index i = 0; i < count; ++i) {
    const bool is_in_order = i == 0 || (axis.is_reversed ? x[i] < x[i - 1] : x[i] > x[i - 1]);
    if (is_in_order && std::isfinite(x[i])) continue;
    throw file.failure(
        fmt::format("the positions in {} must be finite and rise or fall, but entry {} is {:g}",
                    in_quotes(axis.name), i + 1, x[i]));
  }
  if (axis.is_reversed) std::ranges::reverse(x);
  axis.reach = reach_of(file, axis);
  return axis;
}

/// Undoes the packing of netCDF files (CF Conventions, sections 2.5.1 and 8.1): marks for missing
/// values become NaN, and the rest are scaled and then shifted.
void unpack_stored(const Hdf5File& file, const std::string& dataset, std::vector<double>& values) {
  const Names attributes = file.attribute_names(dataset);
  const auto apply = [&](const std::string& attribute, double (*rule)(double, double)) {
    if (std::ranges::count(attributes, attribute) == 0) return;
    const auto number = file.number<double>(attribute, dataset);
    for (double& value : values) value = rule(value, number);
  };
  for (const char* attribute : {"_FillValue", "missing_value"}) {
    apply(attribute,
          [](double value, double mark) { return value == mark ? not_a_number : value; });
  }
  apply("scale_factor", [](double value, double factor) { return value * factor; });
  apply("add_offset", [](double value, double offset) { return value + offset; });
}

}  // namespace

StoredField::StoredField(const Path& path, std::string dataset, const Names& axis_names)
    : file_(std::make_unique<Hdf5File>(Hdf5File::open_to_read(path))),
      dataset_(std::move(dataset)),
      points_(shape_of_field(*file_, dataset_).points) {
  for (const std::string& list : position_datasets(*file_, dataset_, axis_names)) {
    const Index count = points_[axes_.size()];
    if (const Shape shape = file_->shape(list); shape != Shape{1, {count, 1, 1}}) {
      throw file_->failure(fmt::format(
          "{} holds {} positions, but {} has {} values along that axis; the order is (z, y, x)",
          in_quotes(list), shape.size(), in_quotes(dataset_), count));
    }
    axes_.push_back(read_stored_axis(*file_, list, count));
  }
  try {
    tile_at({0, 0, 0});
  } catch (const Error& error) {
    throw file_failure(fmt::format("{} gives no numbers: {}", in_quotes(dataset_), error.what()));
  }
}

StoredField::~StoredField() = default;

double StoredField::at(Index3 point) {
  for (std::size_t d = 0; d < axes_.size(); ++d) {
    if (axes_[d].is_reversed) point[d] = points_[d] - 1 - point[d];
  }
  if (latest_ == nullptr || !latest_->box.contains(point)) latest_ = &tile_at(point);
  const Box& box = latest_->box;
  const Index row = point[1] - box.begin[1] + box.count(1) * (point[2] - box.begin[2]);
  return latest_->values[point[0] - box.begin[0] + box.count(0) * row];
}

const StoredField::Tile& StoredField::tile_at(const Index3& point) {
  const Index3& shape = tile_shapes[axes_.size() - 1];
  Box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = point[d] - point[d] % shape[d];
    box.end[d] = std::min(box.begin[d] + shape[d], points_[d]);
  }
  const Index number = box.begin[0] + points_[0] * (box.begin[1] + points_[1] * box.begin[2]);
  if (const auto found = tiles_.find(number); found != tiles_.end()) return found->second;

  Tile tile{box, std::vector<double>(box.size())};
  file_->read_box(dataset_, box, tile.values.data());
  unpack_stored(*file_, dataset_, tile.values);
  if (arrivals_.size() == most_tiles) {
    tiles_.erase(arrivals_.front());
    arrivals_.pop_front();
  }
  arrivals_.push_back(number);
  return tiles_.emplace(number, std::move(tile)).first->second;
}

}  // namespace courant
