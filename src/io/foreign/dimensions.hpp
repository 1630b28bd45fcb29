#pragma once

#include <string>
#include <vector>

#include "io/foreign/stored_array.hpp"

namespace courant {

/// What a file says of one dimension of an array.
struct StoredDimension {
  std::size_t number = 0;  ///< from the slowest
  /// A netCDF variable may end before an unlimited dimension does.
  hsize_t length = 0;
  /// The path of its positions. Only a dimension of length 1 may have none.
  std::string list{};
  /// What it stands for; or else its name in the file, if it has one.
  std::string variable{};
  /// Whether only its place tells it from another dimension of the same length.
  bool is_guessed = false;
};

/// The dimensions of `array`, fastest first. Scales and labels tell which is which; those that have
/// neither take the lists that are named like `variables`, in that order. Throws a file failure.
std::vector<StoredDimension> find_dimensions(const StoredArray& array, const Names& variables);

/// The path of the dataset `name` in the group of `array`, or else in the nearest group above it
/// (CF Conventions, 2.7); empty if there is none.
std::string find_near(const StoredArray& array, const std::string& name);

}  // namespace courant
