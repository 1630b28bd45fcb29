#pragma once

#include <algorithm>
#include <vector>

#include "grid/field.hpp"

namespace courant {

/// Hands out the rows of a right side. Where those of a constant one repeat, as they do with a
/// uniform source or none, the first stands for them all, and stays in cache.
class RightSideRows {
 public:
  /// `b` must outlive it.
  RightSideRows(const Field& b, const Box& unknowns, bool is_constant) : b_(&b), box_(unknowns) {
    if (!is_constant || box_.is_empty() || box_.count(0) < line_doubles) return;
    twins_.resize(box_.end[1] * box_.end[2]);
    for_each_row(box_, [&](Index j, Index k) { twins_[j + k * box_.end[1]] = find_twin(j, k); });
  }

  /// Valid on the unknowns.
  const double* row(Index j, Index k) const {
    if (twins_.empty()) return b_->row(j, k);
    const double* const* const twin = &twins_[j + k * box_.end[1]];
    __builtin_prefetch(twin + box_.end[1]);  // for the next plane
    return *twin;
  }

 private:
  const double* find_twin(Index j, Index k) const {
    const double* const own = b_->row(j, k);
    const auto matches = [&](const double* other) {
      return std::equal(own + box_.begin[0], own + box_.end[0], other + box_.begin[0]);
    };
    if (k > box_.begin[2] && matches(row(j, k - 1))) return row(j, k - 1);
    if (j > box_.begin[1] && matches(row(j - 1, k))) return row(j - 1, k);
    return own;
  }

  const Field* b_;
  Box box_;
  std::vector<const double*> twins_;
};

}  // namespace courant
