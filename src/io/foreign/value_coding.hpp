#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/numbers.hpp"
#include "io/foreign/stored_array.hpp"

namespace courant {

/// What the numbers in an array stand for, by its attributes (NetCDF User Guide, appendix A; CF
/// Conventions, 2.5.1 and 8.1). A number gets its sign, is tested for being missing, and is then
/// scaled and shifted.
class ValueCoding {
 public:
  explicit ValueCoding(const StoredArray& array);

  /// Has a further number, as stored, mean a missing value. `meaning` follows it in messages.
  void add_mark(double stored, const std::string& meaning);
  /// Whether `stored` is at an end of an integer type's range, where marks tend to be.
  bool is_extreme(double stored) const;

  /// In place; those that are missing become NaN.
  void decode(std::span<double> values) const;
  bool is_missing(double stored) const;
  /// "-999 is its _FillValue"; empty if no attribute makes it missing.
  std::string why_missing(double stored) const;

 private:
  struct Mark {
    double value;
    std::string meaning;
  };
  struct Limit {
    double value;
    std::string attribute{};
  };

  void read_sign(const StoredArray& array);
  void read_marks(const StoredArray& array, const std::string& attribute);
  void read_limits(const StoredArray& array, const std::string& attribute);
  double with_sign(double stored) const;
  double with_sign(double number, const NumberType& type) const;
  double packed(double value) const;
  bool is_unpacked(const NumberType& type) const;

  NumberType stored_;
  bool is_signed_;
  double modulus_;  ///< 2^bits
  std::optional<double> scale_;
  std::optional<double> offset_;
  std::vector<Mark> marks_;
  Limit least_{-infinity};
  Limit most_{infinity};
};

/// What netCDF gives a value that is masked or never written, if its variable has no _FillValue.
std::optional<double> netcdf_default_fill(const NumberType& type);

}  // namespace courant
