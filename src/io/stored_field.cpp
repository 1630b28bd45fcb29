#include "io/stored_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/foreign/axis_meaning.hpp"
#include "io/foreign/decoded_array.hpp"
#include "io/foreign/dimensions.hpp"

namespace courant {
namespace {

/// For one, two and three axes; 128 KiB each.
constexpr std::array<Index3, 3> tile_shapes{{{16384, 1, 1}, {256, 64, 1}, {64, 16, 16}}};
constexpr std::size_t most_tiles = 1024;
constexpr hsize_t longest_stored_axis = 1 << 24;
constexpr double largest_stored_field = 1e15;

void check_extents(const StoredArray& array, const Extents& extents) {
  const auto axes = std::ranges::count_if(extents, [](hsize_t length) { return length != 1; });
  if (extents.empty() || axes > 3) {
    throw array.file().failure(
        fmt::format("{} has {} axes; it must have one, two or three, beside any of length 1",
                    array.title(), axes));
  }
  double size = 1;
  for (const hsize_t length : extents) {
    size *= static_cast<double>(length);
    if (length >= 1 && length <= longest_stored_axis && size <= largest_stored_field) continue;
    throw array.file().failure(
        fmt::format("{} must have 1 to {} values along each axis, and {:g} at most", array.title(),
                    longest_stored_axis, largest_stored_field));
  }
}

StoredArray array_of_field(const Hdf5File& file, const std::string& dataset) {
  if (!file.holds_array(dataset)) {
    throw file.failure("no dataset " + in_quotes(dataset) + suggestion(dataset, array_paths(file)));
  }
  StoredArray array(file, dataset);
  check_extents(array, array.extents());
  return array;
}

/// The ends of the outer cells of `list`, if the file has them as a snapshot's corners, or as the
/// bounds of the CF Conventions (7.1).
std::vector<double> outer_edges(const StoredArray& list) {
  const hsize_t count = list.extents()[0];
  const Path path(list.path());
  for (const std::string& source : {(path.parent_path() / "corners" / path.filename()).string(),
                                    find_near(list, list.text("bounds"))}) {
    if (!list.file().holds_array(source)) continue;
    StoredArray stored(list.file(), source);
    const bool has_pairs = stored.extents() == Extents{count, 2};
    if (!has_pairs && stored.extents() != Extents{count + 1}) continue;
    const DecodedArray edges(std::move(stored));
    return has_pairs ? joined(edges.read({0, 0}, {1, 2}), edges.read({count - 1, 0}, {1, 2}))
                     : joined(edges.read({0}, {1}), edges.read({count}, {1}));
  }
  return {};
}

std::array<double, 2> reach_of(const StoredArray& list, const std::vector<double>& x) {
  std::vector<double> edges = outer_edges(list);
  std::erase_if(edges, [](double edge) { return !std::isfinite(edge); });
  if (edges.empty() && x.size() > 1) {
    edges = {x[0] - (x[1] - x[0]) / 2, x.back() + (x.back() - x[x.size() - 2]) / 2};
  }
  const auto [lowest, highest] = std::ranges::minmax(joined(edges, {x.front(), x.back()}));
  return {lowest, highest};
}

StoredAxis read_stored_axis(const DecodedArray& list, const StoredDimension& dimension) {
  StoredAxis axis{dimension.variable, dimension.number, list.read({0}, {dimension.length})};
  std::vector<double>& x = axis.positions;
  axis.is_reversed = x.front() > x.back();
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool is_in_order = i == 0 || (axis.is_reversed ? x[i] < x[i - 1] : x[i] > x[i - 1]);
    if (is_in_order && std::isfinite(x[i])) continue;
    const std::string cause = list.why_missing({i});
    throw list.stored().file().failure(
        fmt::format("the positions in {} must be finite and rise or fall, but entry {} is {}",
                    list.stored().title(), i + 1,
                    cause.empty() ? fmt::format("{:g}", x[i]) : "missing: " + cause));
  }
  if (axis.is_reversed) std::ranges::reverse(x);
  axis.reach = reach_of(list.stored(), x);
  return axis;
}

std::string doubt_about_order(const StoredArray& array, std::vector<StoredDimension> dimensions) {
  std::erase_if(dimensions, [](const StoredDimension& dimension) { return dimension.length == 1; });
  std::string order;
  for (const StoredDimension& dimension : dimensions) {
    order.insert(0, order.empty() ? dimension.variable : dimension.variable + ", ");
  }
  return fmt::format(
      "has axes of equal length that do not say which is which, and is read as ({}).\n  To confirm "
      "or change that, label them: in h5py, file[{}].dims[{}].label = {}",
      order, array.title(), dimensions.back().number, in_quotes(dimensions.back().variable));
}

/// A number for each dimension of `array`: `values` along the `axes`, and `other` along the rest.
Extents along_dimensions(const DecodedArray& array, const std::vector<StoredAxis>& axes,
                         const Index3& values, hsize_t other) {
  Extents all(array.stored().extents().size(), other);
  for (std::size_t d = 0; d < axes.size(); ++d) all[axes[d].dimension] = values[d];
  return all;
}

}  // namespace

StoredField::StoredField(const Path& path, const std::string& dataset, const Names& variables)
    : file_(std::make_unique<Hdf5File>(Hdf5File::open_to_read(path))),
      array_(std::make_unique<DecodedArray>(array_of_field(*file_, dataset))) {
  read_axes(variables);
  try {
    tile_at({0, 0, 0});
  } catch (const Error& error) {
    throw file_failure(fmt::format("{} gives no numbers: {}", in_quotes(dataset), error.what()));
  }
  doubts_ = joined(doubts_, array_->doubts());
}

StoredField::~StoredField() = default;

void StoredField::read_axes(const Names& variables) {
  const StoredArray& array = array_->stored();
  const std::vector<StoredDimension> dimensions = find_dimensions(array, variables);
  Extents lengths;
  for (const StoredDimension& dimension : dimensions) lengths.push_back(dimension.length);
  check_extents(array, lengths);
  const bool is_one_value = std::ranges::max(lengths) == 1;
  for (const StoredDimension& dimension : dimensions) {
    if (dimension.length == 1 && !(is_one_value && axes_.empty() && !dimension.list.empty())) {
      flat_variables_.push_back(dimension.variable);
      continue;
    }
    if (std::ranges::count(axes_, dimension.variable, &StoredAxis::name) > 0) {
      throw file_->failure(
          fmt::format("two axes of {} stand for {}", array.title(), in_quotes(dimension.variable)));
    }
    const DecodedArray list(StoredArray(*file_, dimension.list));
    points_[axes_.size()] = static_cast<Index>(dimension.length);
    axes_.push_back(read_stored_axis(list, dimension));
    doubts_ = joined(doubts_, doubts_about_list(list.stored(), dimension.variable));
  }
  if (std::ranges::any_of(dimensions, &StoredDimension::is_guessed)) {
    doubts_.push_back(doubt_about_order(array, dimensions));
  }
  if (axes_.empty()) throw file_->failure(array.title() + " is one value; make it a parameter");
}

void StoredField::to_file_order(Index3& point) const {
  for (std::size_t d = 0; d < axes_.size(); ++d) {
    if (axes_[d].is_reversed) point[d] = points_[d] - 1 - point[d];
  }
}

double StoredField::at(Index3 point) {
  to_file_order(point);
  if (latest_ == nullptr || !latest_->box.contains(point)) latest_ = &tile_at(point);
  const Box& box = latest_->box;
  const Index row = point[1] - box.begin[1] + box.count(1) * (point[2] - box.begin[2]);
  return latest_->values[point[0] - box.begin[0] + box.count(0) * row];
}

std::string StoredField::why_missing(Index3 point) const {
  to_file_order(point);
  return array_->why_missing(along_dimensions(*array_, axes_, point, 0));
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

  const Index3 count{box.count(0), box.count(1), box.count(2)};
  Tile tile{box, array_->read(along_dimensions(*array_, axes_, box.begin, 0),
                              along_dimensions(*array_, axes_, count, 1))};
  if (arrivals_.size() == most_tiles) {
    tiles_.erase(arrivals_.front());
    arrivals_.pop_front();
  }
  arrivals_.push_back(number);
  return tiles_.emplace(number, std::move(tile)).first->second;
}

}  // namespace courant
