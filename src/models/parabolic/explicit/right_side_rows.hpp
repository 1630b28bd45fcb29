#pragma once

#include <vector>

#include "linear/stencil.hpp"

namespace courant {

/// Hands out the rows of a right side. Where a constant one is level but for the ends of a row, as
/// it is with a uniform source or none, three numbers stand for the row and spare the memory bus.
class RightSideRows {
 public:
  /// `b` must outlive it.
  RightSideRows(const Field& b, const Box& unknowns, bool is_constant);

  /// Valid on the unknowns, until the next call.
  const double* row(Index j, Index k) {
    if (outlines_.empty()) return b_->row(j, k);
    const Outline& outline = outlines_[j + k * box_.end[1]];
    if (!outline.is_level) return b_->row(j, k);
    if (outline.middle != level_) std::ranges::fill(scratch_, level_ = outline.middle);
    // A pack that is loaded just after one of its lanes was stored has to wait for it.
    if (double& first = scratch_[box_.begin[0]]; first != outline.first) first = outline.first;
    if (double& last = scratch_[box_.end[0] - 1]; last != outline.last) last = outline.last;
    return scratch_.data();
  }

 private:
  struct Outline {
    double first = 0;
    double middle = 0;
    double last = 0;
    bool is_level = false;
  };

  const Field* b_;
  Box box_;
  std::vector<Outline> outlines_;
  std::vector<double> scratch_;
  double level_ = 0;  ///< of `scratch_`
};

inline RightSideRows::RightSideRows(const Field& b, const Box& unknowns, bool is_constant)
    : b_(&b), box_(unknowns) {
  if (!is_constant || box_.is_empty() || box_.count(0) < line_doubles) return;
  scratch_.resize(round_up(box_.end[0], lanes));
  outlines_.resize(box_.end[1] * box_.end[2]);
  for_each_row(box_, [&](Index j, Index k) {
    const double* first = b.row(j, k) + box_.begin[0];
    const double* last = b.row(j, k) + box_.end[0] - 1;
    outlines_[j + k * box_.end[1]] = {*first, first[1], *last,
                                      std::equal(first + 2, last, first + 1)};
  });
}

}  // namespace courant
