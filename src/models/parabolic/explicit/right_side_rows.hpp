#pragma once

#include <cstring>
#include <vector>

#include "grid/field.hpp"

namespace courant {

/// Hands out the rows of a right side. Where the layers of a constant one repeat along y or z, as
/// they do with a uniform source or none, the first stands for them all, and stays in cache.
class RightSideRows {
 public:
  /// `b` must outlive it.
  RightSideRows(const Field& b, const Box& unknowns, bool is_constant)
      : data_(b.data()),
        along_y_(twin_offsets(b, unknowns, 1, is_constant)),
        along_z_(twin_offsets(b, unknowns, 2, is_constant)) {}

  /// Valid on the unknowns.
  const double* row(Index j, Index k) const { return data_ + along_y_[j] + along_z_[k]; }

 private:
  /// For each layer across `axis`, where the one lies that stands for it.
  static std::vector<Index> twin_offsets(const Field& b, const Box& box, int axis,
                                         bool is_constant) {
    if (box.is_empty()) return {};
    const Index stride = b.layout().stride[axis];
    std::vector<Index> offsets(box.end[axis]);
    for (Index n = box.begin[axis]; n < box.end[axis]; ++n) {
      bool repeats = is_constant && n > box.begin[axis];
      const auto compare = [&](Index j, Index k) {
        const double* const own = b.row(j, k) + box.begin[0];
        repeats = repeats && std::memcmp(own, own - stride, box.count(0) * sizeof(double)) == 0;
      };
      if (repeats) for_each_row(box.with(axis, n, n + 1), compare);
      offsets[n] = repeats ? offsets[n - 1] : n * stride;
    }
    return offsets;
  }

  const double* data_;
  std::vector<Index> along_y_;
  std::vector<Index> along_z_;
};

}  // namespace courant
