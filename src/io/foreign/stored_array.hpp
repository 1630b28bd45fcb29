#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/hdf5_file.hpp"

namespace courant {

/// A number for each dimension of a dataset, slowest first.
using Extents = std::vector<hsize_t>;

struct NumberType {
  bool is_integer = false;
  bool is_signed = true;
  int bits = 64;
};

struct NumberAttribute {
  std::vector<double> values;
  NumberType type;
};

/// A dataset that any program may have written, as HDF5 shows it. Failures throw a file failure.
class StoredArray {
 public:
  enum class Coverage { nothing, part, all };

  /// `file` must outlive this.
  StoredArray(const Hdf5File& file, std::string path);

  const Hdf5File& file() const { return *file_; }
  const std::string& path() const { return path_; }
  /// The path in quotes, for messages.
  std::string title() const;
  const Extents& extents() const { return extents_; }
  /// Throws unless it holds real numbers.
  NumberType type() const;
  /// `value` rounded to the precision of the array, if that is of floating-point numbers.
  double rounded(double value) const;

  bool has(const std::string& attribute) const;
  /// Empty unless the attribute is one text.
  std::string text(const std::string& attribute) const;
  /// Empty if it is absent. Text must spell a number.
  NumberAttribute numbers(const std::string& attribute) const;

  /// The path of a dimension's first scale; empty if it has none.
  std::string scale(std::size_t dimension) const;
  std::string label(std::size_t dimension) const;
  bool is_unlimited(std::size_t dimension) const;
  bool is_netcdf() const;

  /// What HDF5 gives for places that were never written; nothing if it leaves them undefined.
  std::optional<double> fill_value() const;
  Coverage coverage() const;
  /// Whether the chunk that holds `index` was ever written, if the coverage is `part`.
  bool has_chunk_at(Extents index) const;

  /// Throws, with the remedy, if reading takes a filter that HDF5 lacks here, or a source that is
  /// gone.
  void require_readable() const;
  /// The box from `start`, in the file's order. What lies past the array's end is NaN.
  std::vector<double> read(const Extents& start, const Extents& count) const;

 private:
  template <class Result>
  Result check(Result result) const;
  Hdf5Handle own(hid_t id) const;
  hsize_t written_chunks() const;
  bool uses_filter(unsigned position) const;

  const Hdf5File* file_;
  std::string path_;
  Hdf5Handle dataset_;
  Hdf5Handle creation_;
  Extents extents_;
  Extents limits_;
  Extents chunk_;  ///< empty unless it is stored in chunks
  mutable Extents latest_chunk_;
  mutable bool has_latest_chunk_ = false;
};

/// The paths of the datasets in the first groups of `file`, for suggestions.
Names array_paths(const Hdf5File& file);

}  // namespace courant
