#include "io/foreign/decoded_array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace courant {
namespace {

/// Moves `index` to the next place of a box, in the file's order.
void advance_in_box(Extents& index, const Extents& start, const Extents& count) {
  for (std::size_t d = index.size(); d-- > 0;) {
    if (++index[d] < start[d] + count[d]) return;
    index[d] = start[d];
  }
}

/// Negative, huge, or made of nines.
bool is_customary_mark(double value) {
  return !(value >= 0 && value < 1e9) || fmt::format("{}", value).starts_with("99");
}

}  // namespace

DecodedArray::DecodedArray(StoredArray array)
    : array_(std::move(array)), coding_(array_), coverage_(array_.coverage()) {
  array_.require_readable();
  const bool is_netcdf = array_.is_netcdf();
  if (!array_.has("_FillValue")) add_default_fill(is_netcdf);
  if (const auto fill = array_.fill_value()) add_own_fill(*fill, is_netcdf);
}

/// Bytes have too few values to spare one unasked (NetCDF User Guide), and so have the integers of
/// a plain HDF5 file. The default for floating point is no one's measurement, in any file.
void DecodedArray::add_default_fill(bool is_netcdf) {
  const NumberType type = array_.type();
  const std::optional<double> fill = netcdf_default_fill(type);
  if (!fill || (type.is_integer && !is_netcdf)) return;
  if (type.bits == 8) {
    byte_fill_ = fill;
  } else {
    coding_.add_mark(*fill, "netCDF's default fill value");
  }
}

/// Zero is what HDF5 fills with unasked, so it marks nothing. An array with a fill value and no
/// data at all is HDF5's way to store a constant.
void DecodedArray::add_own_fill(double fill, bool is_netcdf) {
  const bool is_constant = coverage_ == StoredArray::Coverage::nothing &&
                           !is_customary_mark(fill) && !coding_.is_extreme(fill);
  if (!is_netcdf && (fill == 0 || is_constant)) {
    background_ = fill;
  } else if (fill != 0 && fill != byte_fill_) {
    coding_.add_mark(fill, "its HDF5 fill value");
  }
}

bool DecodedArray::is_written(const Extents& index) const {
  for (std::size_t d = 0; d < index.size(); ++d) {
    if (index[d] >= array_.extents()[d]) return false;
  }
  if (background_ || coverage_ == StoredArray::Coverage::all) return true;
  return coverage_ == StoredArray::Coverage::part && array_.has_chunk_at(index);
}

std::vector<double> DecodedArray::read(const Extents& start, const Extents& count) const {
  std::vector<double> values = array_.read(start, count);
  coding_.decode(values);
  if (background_ || coverage_ == StoredArray::Coverage::all) return values;
  Extents index = start;
  for (double& value : values) {
    if (!std::isnan(value) && !is_written(index)) value = not_a_number;
    advance_in_box(index, start, count);
  }
  return values;
}

std::string DecodedArray::why_missing(const Extents& index) const {
  if (!is_written(index)) return "nothing was written there";
  return coding_.why_missing(array_.read(index, Extents(index.size(), 1))[0]);
}

/// True for an array that is too large to search.
bool DecodedArray::may_hold(double stored) const {
  constexpr double most_searched = 1 << 22;
  double size = 1;
  for (const hsize_t extent : array_.extents()) size *= static_cast<double>(extent);
  if (size > most_searched) return true;
  const Extents origin(array_.extents().size());
  return std::ranges::count(array_.read(origin, array_.extents()), stored) > 0;
}

Names DecodedArray::doubts() const {
  Names doubts;
  if (background_ && coverage_ != StoredArray::Coverage::all && !coding_.is_missing(*background_)) {
    doubts.push_back(fmt::format(
        "{} written, and counts as its fill value, {:g}.\n  If those values are missing, give it "
        "that number as the attribute _FillValue",
        coverage_ == StoredArray::Coverage::part ? "has parts that were never" : "was never",
        *background_));
  }
  const bool is_explicit =
      array_.has("missing_value") || array_.has("valid_range") || array_.has("valid_max");
  if (byte_fill_ && !is_explicit && !coding_.is_missing(*byte_fill_) && may_hold(*byte_fill_)) {
    doubts.push_back(fmt::format(
        "holds bytes and has no _FillValue, so {:g} counts as a number, though netCDF4-python "
        "writes it for masked values.\n  Say which is meant with a _FillValue or a valid_range",
        *byte_fill_));
  }
  return doubts;
}

}  // namespace courant
