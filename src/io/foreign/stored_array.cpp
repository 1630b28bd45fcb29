#include "io/foreign/stored_array.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/numbers.hpp"
#include "base/parse_number.hpp"
#include "io/foreign/file_formats.hpp"
#include "io/foreign/virtual_sources.hpp"

namespace courant {
namespace {

constexpr std::size_t longest_stored_name = 1024;

std::optional<NumberType> number_type_of(hid_t type) {
  const H5T_class_t kind = H5Tget_class(type);
  const int bits = 8 * static_cast<int>(H5Tget_size(type));
  if (kind == H5T_FLOAT) return NumberType{false, true, bits};
  if (kind != H5T_INTEGER && kind != H5T_ENUM) return std::nullopt;
  return NumberType{true, H5Tget_sign(type) != H5T_SGN_NONE, bits};
}

}  // namespace

template <class Result>
Result StoredArray::check(Result result) const {
  if (result < 0) throw file_->last_failure();
  return result;
}

Hdf5Handle StoredArray::own(hid_t id) const { return Hdf5Handle(check(id)); }

StoredArray::StoredArray(const Hdf5File& file, std::string path)
    : file_(&file),
      path_(std::move(path)),
      dataset_(own(H5Dopen2(file.id(), path_.c_str(), H5P_DEFAULT))),
      creation_(own(H5Dget_create_plist(*dataset_))) {
  const Hdf5Handle space = own(H5Dget_space(*dataset_));
  const int rank = check(H5Sget_simple_extent_ndims(*space));
  extents_ = limits_ = Extents(rank);
  check(H5Sget_simple_extent_dims(*space, extents_.data(), limits_.data()));
  if (H5Pget_layout(*creation_) != H5D_CHUNKED) return;
  chunk_.resize(rank);
  check(H5Pget_chunk(*creation_, rank, chunk_.data()));
}

std::string StoredArray::title() const { return in_quotes(Path(path_).relative_path().string()); }

NumberType StoredArray::type() const {
  if (const auto type = number_type_of(*own(H5Dget_type(*dataset_)))) return *type;
  throw file_->failure(title() + " gives no numbers: it holds text, complex numbers or records");
}

double StoredArray::rounded(double value) const {
  if (type().is_integer || type().bits >= 64) return value;
  const Hdf5Handle stored = own(H5Dget_type(*dataset_));
  check(H5Tconvert(H5T_NATIVE_DOUBLE, *stored, 1, &value, nullptr, H5P_DEFAULT));
  check(H5Tconvert(*stored, H5T_NATIVE_DOUBLE, 1, &value, nullptr, H5P_DEFAULT));
  return value;
}

bool StoredArray::has(const std::string& attribute) const {
  return check(H5Aexists(*dataset_, attribute.c_str())) > 0;
}

std::string StoredArray::text(const std::string& attribute) const {
  if (!has(attribute)) return "";
  const Hdf5Handle source = own(H5Aopen(*dataset_, attribute.c_str(), H5P_DEFAULT));
  const Hdf5Handle type = own(H5Aget_type(*source));
  const hssize_t count = H5Sget_simple_extent_npoints(*own(H5Aget_space(*source)));
  if (H5Tget_class(*type) != H5T_STRING || count != 1) return "";
  std::string text;
  if (check(H5Tis_variable_str(*type)) > 0) {
    char* letters = nullptr;
    check(H5Aread(*source, *type, static_cast<void*>(&letters)));
    if (letters != nullptr) text = letters;
    H5free_memory(letters);
  } else {
    text.resize(H5Tget_size(*type));
    check(H5Aread(*source, *type, text.data()));
    text.resize(std::min(text.find('\0'), text.size()));
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text.erase(0, text.find_first_not_of(' '));
}

NumberAttribute StoredArray::numbers(const std::string& attribute) const {
  if (!has(attribute)) return {};
  const Hdf5Handle source = own(H5Aopen(*dataset_, attribute.c_str(), H5P_DEFAULT));
  const hssize_t count = check(H5Sget_simple_extent_npoints(*own(H5Aget_space(*source))));
  if (count == 0) return {};
  if (const auto type = number_type_of(*own(H5Aget_type(*source)))) {
    NumberAttribute found{std::vector<double>(count), *type};
    check(H5Aread(*source, H5T_NATIVE_DOUBLE, found.values.data()));
    return found;
  }
  const std::string written = text(attribute);
  if (const auto number = parse_number<double>(written)) return {{*number}, {}};
  throw file_->failure(fmt::format("the {} of {} must be a number{}", attribute, title(),
                                   written.empty() ? "" : ", not " + in_quotes(written)));
}

std::string StoredArray::scale(std::size_t dimension) const {
  const auto keep = [](hid_t /*array*/, unsigned /*dimension*/, hid_t scale, void* path) -> herr_t {
    std::array<char, longest_stored_name> letters{};
    H5Iget_name(scale, letters.data(), letters.size());
    *static_cast<std::string*>(path) = letters.data();
    return 1;
  };
  std::string path;
  check(H5DSiterate_scales(*dataset_, dimension, nullptr, keep, &path));
  return path;
}

std::string StoredArray::label(std::size_t dimension) const {
  if (!has("DIMENSION_LABELS")) return "";
  // H5DSget_label trusts the attribute to have its own layout, which one written by hand may lack.
  const Hdf5Handle source = own(H5Aopen(*dataset_, "DIMENSION_LABELS", H5P_DEFAULT));
  const Hdf5Handle type = own(H5Aget_type(*source));
  const hssize_t count = H5Sget_simple_extent_npoints(*own(H5Aget_space(*source)));
  if (H5Tget_class(*type) != H5T_STRING || count != std::ssize(extents_)) {
    throw file_->failure("the DIMENSION_LABELS of " + title() + " must be a text for each axis");
  }
  if (check(H5Tis_variable_str(*type)) == 0) {
    const std::size_t width = H5Tget_size(*type);
    std::string all(width * extents_.size(), '\0');
    check(H5Aread(*source, *type, all.data()));
    const std::string padded = all.substr(dimension * width, width);
    return padded.substr(0, padded.find('\0'));
  }
  std::array<char, longest_stored_name> letters{};
  check(H5DSget_label(*dataset_, dimension, letters.data(), letters.size()));
  return letters.data();
}

bool StoredArray::is_unlimited(std::size_t dimension) const {
  return limits_[dimension] == H5S_UNLIMITED;
}

bool StoredArray::is_netcdf() const {
  const auto root_has = [&](const char* name) { return check(H5Aexists(file_->id(), name)) > 0; };
  if (root_has("_NCProperties") || root_has("_nc3_strict") || has("_Netcdf4Dimid")) return true;
  const std::string first = extents_.empty() ? "" : scale(0);
  return !first.empty() && StoredArray(*file_, first).has("_Netcdf4Dimid");
}

std::optional<double> StoredArray::fill_value() const {
  H5D_fill_time_t time{};
  H5D_fill_value_t state{};
  check(H5Pget_fill_time(*creation_, &time));
  check(H5Pfill_value_defined(*creation_, &state));
  if (state != H5D_FILL_VALUE_USER_DEFINED) {
    const bool is_zero = state == H5D_FILL_VALUE_DEFAULT && time != H5D_FILL_TIME_NEVER;
    return is_zero ? std::optional(0.0) : std::nullopt;
  }
  double value = 0;
  check(H5Pget_fill_value(*creation_, H5T_NATIVE_DOUBLE, &value));
  return value;
}

hsize_t StoredArray::written_chunks() const {
  hsize_t count = 0;
  check(H5Dget_num_chunks(*dataset_, *own(H5Dget_space(*dataset_)), &count));
  return count;
}

StoredArray::Coverage StoredArray::coverage() const {
  if (H5Pget_layout(*creation_) == H5D_VIRTUAL) {
    const auto size =
        static_cast<hsize_t>(H5Sget_simple_extent_npoints(*own(H5Dget_space(*dataset_))));
    return virtual_values(*creation_).value_or(size) < size ? Coverage::part : Coverage::all;
  }
  if (chunk_.empty()) {
    const bool is_bare = H5Pget_layout(*creation_) == H5D_CONTIGUOUS &&
                         H5Pget_external_count(*creation_) == 0 &&
                         H5Dget_storage_size(*dataset_) == 0;
    return is_bare ? Coverage::nothing : Coverage::all;
  }
  hsize_t chunks = 1;
  for (std::size_t d = 0; d < chunk_.size(); ++d) {
    chunks *= (extents_[d] + chunk_[d] - 1) / chunk_[d];
  }
  const hsize_t written = written_chunks();
  if (written == 0) return Coverage::nothing;
  return written < chunks ? Coverage::part : Coverage::all;
}

bool StoredArray::has_chunk_at(Extents index) const {
  if (chunk_.empty()) return true;  // The gaps of a virtual dataset show by its fill value.
  for (std::size_t d = 0; d < chunk_.size(); ++d) index[d] -= index[d] % chunk_[d];
  if (index != latest_chunk_) {
    hsize_t bytes = 0;
    // Some versions of HDF5 fail for an absent chunk, and others give it no size.
    has_latest_chunk_ =
        H5Dget_chunk_storage_size(*dataset_, index.data(), &bytes) >= 0 && bytes > 0;
    latest_chunk_ = std::move(index);
  }
  return has_latest_chunk_;
}

/// A chunk skips an optional filter that would not have made it smaller.
bool StoredArray::uses_filter(unsigned position) const {
  const Hdf5Handle space = own(H5Dget_space(*dataset_));
  const hsize_t chunks = written_chunks();
  for (hsize_t n = 0; n < chunks; ++n) {
    unsigned skipped = 0;
    check(H5Dget_chunk_info(*dataset_, *space, n, nullptr, &skipped, nullptr, nullptr));
    if ((skipped >> position & 1U) == 0) return true;
  }
  return false;
}

void StoredArray::require_readable() const {
  if (H5Pget_layout(*creation_) == H5D_VIRTUAL)
    require_virtual_sources(*file_, *creation_, title());
  const int filters = chunk_.empty() ? 0 : check(H5Pget_nfilters(*creation_));
  for (int n = 0; n < filters; ++n) {
    std::array<char, longest_stored_name> name{};
    const H5Z_filter_t filter = check(H5Pget_filter2(*creation_, n, nullptr, nullptr, nullptr,
                                                     name.size(), name.data(), nullptr));
    if (H5Zfilter_avail(filter) > 0 || !uses_filter(n)) continue;
    throw file_->failure(title() + " " + missing_filter_text(filter, name.data(), file_->path()));
  }
}

std::vector<double> StoredArray::read(const Extents& start, const Extents& count) const {
  Extents held = count;
  hsize_t size = 1;
  for (std::size_t d = 0; d < count.size(); ++d) {
    held[d] = std::min(count[d], extents_[d] - std::min(start[d], extents_[d]));
    size *= count[d];
  }
  std::vector<double> values(size, not_a_number);
  if (std::ranges::count(held, 0) > 0) return values;
  const auto select = [&](const Hdf5Handle& space, const Extents& from) {
    check(H5Sselect_hyperslab(*space, H5S_SELECT_SET, from.data(), nullptr, held.data(), nullptr));
  };
  const Hdf5Handle in_file = own(H5Dget_space(*dataset_));
  const Hdf5Handle in_memory = own(H5Screate_simple(std::ssize(count), count.data(), nullptr));
  select(in_file, start);
  select(in_memory, Extents(count.size()));
  check(H5Dread(*dataset_, H5T_NATIVE_DOUBLE, *in_memory, *in_file, H5P_DEFAULT, values.data()));
  return values;
}

Names array_paths(const Hdf5File& file) {
  Names paths;
  const auto keep = [](hid_t /*root*/, const char* path, const H5L_info_t* /*link*/,
                       void* list) -> herr_t {
    constexpr std::size_t most_paths = 1000;
    Names& found = *static_cast<Names*>(list);
    found.emplace_back(path);
    return found.size() < most_paths ? 0 : 1;
  };
  H5Lvisit(file.id(), H5_INDEX_NAME, H5_ITER_INC, keep, &paths);
  std::erase_if(paths, [&](const std::string& path) { return !file.holds_array(path); });
  return paths;
}

}  // namespace courant
