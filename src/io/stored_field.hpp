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

class Hdf5File;

/// One axis of a stored field.
struct StoredAxis {
  std::string name;
  std::vector<double> positions;  ///< rising, whichever way the file runs
  /// The ends of the outer cells; half a spacing past the positions if the file does not give them.
  std::array<double, 2> reach{};
  bool is_reversed = false;
};

/// A dataset laid out like a snapshot's, by whatever program. It is read in tiles as its values are
/// asked for, and only so many are kept. Local to the rank; failures throw a file failure.
class StoredField {
 public:
  /// If `dataset` has no dimension scales, its axes are among `axis_names`, fastest first.
  StoredField(const Path& path, std::string dataset, const Names& axis_names);
  ~StoredField();

  /// Fastest first.
  const std::vector<StoredAxis>& axes() const { return axes_; }
  double at(Index3 point);

 private:
  struct Tile {
    Box box{{0, 0, 0}, {0, 0, 0}};
    std::vector<double> values{};
  };

  const Tile& tile_at(const Index3& point);

  std::unique_ptr<Hdf5File> file_;
  std::string dataset_;
  std::vector<StoredAxis> axes_;
  Index3 points_{};
  /// By the number of their first point, which `arrivals_` holds from the oldest on.
  std::unordered_map<Index, Tile> tiles_;
  std::deque<Index> arrivals_;
  const Tile* latest_ = nullptr;
};

}  // namespace courant
