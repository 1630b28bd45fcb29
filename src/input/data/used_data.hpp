#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/index.hpp"
#include "formula/interval.hpp"
#include "grid/grid.hpp"

namespace courant {

class SampledData;

/// A variable of `[data]` that some formula uses, and where.
struct UsedData {
  std::string name;
  std::shared_ptr<SampledData> samples;
  /// Along each of its axes; that of t is endless, unless only initial data use it.
  std::array<Interval, 3> spans;

  /// Names the file, for messages.
  const std::string& source() const;
};

/// A sum, modulo 2^64, over the samples that a run has used, of a hash of each one's position and
/// value. So it depends neither on how the file is laid out nor on how the work is shared.
class UsedDataSum {
 public:
  /// Takes the share numbered `part` of `parts`.
  UsedDataSum(UsedData data, const Grid& grid, int part, int parts);

  /// The share's sum over what has been used by `time`. Reads no sample that an earlier time took.
  std::uint64_t up_to(double time);

 private:
  std::uint64_t hash_at(Index3 knot) const;

  UsedData data_;
  int time_axis_ = -1;
  std::array<std::vector<Index>, 3> knots_{{{0}, {0}, {0}}};  ///< along the other axes
  std::array<std::uint64_t, 3> seeds_{};
  std::array<Index, 2> share_{};  ///< of the product of `knots_`
  Index times_summed_ = 0;
  std::uint64_t sum_ = 0;
};

}  // namespace courant
