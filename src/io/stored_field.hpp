#pragma once

#include <array>
#include <deque>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/text.hpp"
#include "grid/box.hpp"
#include "io/files.hpp"

namespace courant {

class DecodedArray;
class Hdf5File;

/// One axis of a stored field.
struct StoredAxis {
  std::string name;
  std::size_t dimension = 0;        ///< of the dataset, from the slowest
  std::vector<double> positions{};  ///< rising, whichever way the file runs
  /// The ends of the outer cells; half a spacing past the positions if the file does not give them.
  std::array<double, 2> reach{};
  bool is_reversed = false;
};

/// A field in an HDF5 or netCDF-4 file, by whatever program. It is read in tiles as its values are
/// asked for, and only so many are kept. Local to the rank; failures throw a file failure.
class StoredField {
 public:
  /// `variables` are what axes can stand for, in their usual order, fastest first.
  StoredField(const Path& path, const std::string& dataset, const Names& variables);
  ~StoredField();

  /// Fastest first.
  const std::vector<StoredAxis>& axes() const { return axes_; }
  /// The variables along which it has a single sample. They are not among the axes.
  const Names& flat_variables() const { return flat_variables_; }
  /// Sentences about the field, without their subject, on what its writer may have meant otherwise.
  const Names& doubts() const { return doubts_; }

  /// NaN if the value is missing.
  double at(Index3 point);
  /// Empty if the file holds a number or a plain NaN there.
  std::string why_missing(Index3 point) const;

 private:
  struct Tile {
    Box box{{0, 0, 0}, {0, 0, 0}};
    std::vector<double> values{};
  };

  void read_axes(const Names& variables);
  void to_file_order(Index3& point) const;
  const Tile& tile_at(const Index3& point);

  std::unique_ptr<Hdf5File> file_;
  std::unique_ptr<DecodedArray> array_;
  std::vector<StoredAxis> axes_;
  Names flat_variables_;
  Names doubts_;
  Index3 points_{1, 1, 1};
  /// By the number of their first point, which `arrivals_` holds from the oldest on.
  std::unordered_map<Index, Tile> tiles_;
  std::deque<Index> arrivals_;
  const Tile* latest_ = nullptr;
};

}  // namespace courant
