#pragma once

#include <array>
#include <vector>

#include "base/simd.hpp"

namespace courant {

/// A banded matrix that takes a row of one grid to a row of another, a pack at a time.
class RowMap {
 public:
  /// out[to] += weight · in[from]
  struct Entry {
    Index from;
    Index to;
    double weight;
  };

  /// For `count` results. An entry of no weight may lie anywhere.
  RowMap(Index count, const std::vector<Entry>& entries);

  /// Writes whole packs, and may read two packs past the last value that it needs.
  void apply(const double* in, double* out) const;

 private:
  /// Each lane of a pack of results sums `taps` values in a row, from `start` + its `offsets` on.
  struct Gather {
    std::array<Index, lanes> offsets{};
    Index start = 0;
    Index taps = 0;
  };

  void add_pack(const std::vector<Entry>& entries);

  std::vector<Gather> gathers_;
  std::vector<Pack> weights_;  ///< one for each tap of each gather
};

}  // namespace courant
