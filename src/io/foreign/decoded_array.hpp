#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/foreign/stored_array.hpp"
#include "io/foreign/value_coding.hpp"

namespace courant {

/// The values that the writer of an array meant, with NaN for those that are missing.
class DecodedArray {
 public:
  explicit DecodedArray(StoredArray array);

  const StoredArray& stored() const { return array_; }
  /// The box from `start`, in the file's order.
  std::vector<double> read(const Extents& start, const Extents& count) const;
  /// Empty if the file holds a number or a plain NaN there.
  std::string why_missing(const Extents& index) const;
  /// A sentence on each way in which the writer may have meant something else. It may read the
  /// array.
  Names doubts() const;

 private:
  void add_default_fill(bool is_netcdf);
  void add_own_fill(double fill, bool is_netcdf);
  bool is_written(const Extents& index) const;
  bool may_hold(double stored) const;

  StoredArray array_;
  ValueCoding coding_;
  StoredArray::Coverage coverage_;
  /// The value of the places that were never written, if they are not missing.
  std::optional<double> background_;
  /// netCDF's default fill for bytes, which counts as a number.
  std::optional<double> byte_fill_;
};

}  // namespace courant
