// The inner loop of the steps that take one pass over memory.
#pragma once

#include "linear/stencil_row.hpp"

namespace courant {

/// Where the rows of a vector are. A kernel keeps its own copy: after each store of a pack, it
/// would have to read a Field's members again.
struct VectorRows {
  VectorRows(const Stencil& a, const Field& u)
      : data(u.data()),
        along_y(a.dimensions() > 1 ? a.layout.stride[1] : 0),
        along_z(a.dimensions() > 2 ? a.layout.stride[2] : 0),
        first(PackRange(a.unknowns.begin[0], a.unknowns.end[0]).first) {}

  Index offset(Index j, Index k) const { return j * along_y + k * along_z; }

  const double* data;
  Index along_y;  ///< zero if there is no such axis
  Index along_z;
  Index first;  ///< the first pack of unknowns
};

/// Reads a row of u by packs, and hands each with its neighbours to the `Equations`. Those along x
/// come from registers, so a pack may be overwritten once it has been read.
template <class Equations>
class ResidualRow {
 public:
  /// g++ 12 leaves a const one of these in memory.
  struct Packs {
    Pack value;
    Pack residual;  ///< b − A u
    Pack gain;      ///< a given factor over the capacity; zero where that is
  };

  ResidualRow(const Equations& equations, const VectorRows& u, Index j, Index k)
      : equations_(equations),
        u_(u.data + u.offset(j, k)),
        along_y_(u.along_y),
        along_z_(u.along_z),
        behind_(u_ - along_y_),
        beneath_(u_ - along_z_),
        left_(load(u_ + u.first - lanes)),
        centre_(load(u_ + u.first)) {}

  /// For a sweep in place: where the old values of the row (j − 1, k) now are.
  void set_behind(const double* row) { behind_ = row; }
  /// The same for the row (j, k − 1).
  void set_beneath(const double* row) { beneath_ = row; }

  /// Must be called for each pack of unknowns in turn.
  Packs next(Index i) {
    Pack centre = centre_;
    Pack right = load(u_ + i + lanes);
    std::array<Pack, 3> below{lanes_from<lanes - 1>(left_, centre), load(behind_ + i),
                              load(beneath_ + i)};
    std::array<Pack, 3> above{lanes_from<1>(centre, right), load(u_ + i + along_y_),
                              load(u_ + i + along_z_)};
    left_ = centre;
    centre_ = right;
    return {centre, equations_.residual(i, centre, below, above), equations_.gain(i)};
  }

 private:
  Equations equations_;
  const double* u_;
  Index along_y_;
  Index along_z_;
  const double* behind_;
  const double* beneath_;
  Pack left_;
  Pack centre_;
};

/// Fetches what a sweep of a box in memory order will be the first to touch some rows from now.
/// It goes straight to the nearest cache, which serves these sweeps better than `prefetch`.
class Lookahead {
 public:
  /// It runs `rows` ahead. After its last row, the sweep moves `planes` along z.
  Lookahead(const Stencil& a, const Box& box, Index rows, Index planes = 1)
      : up_(a.layout.stride[a.dimensions() - 1]),
        gap_begin_(round_up(box.end[0], line_doubles)),
        gap_end_(a.layout.stride[1]),
        turn_(box.end[1] - rows),
        straight_(a.dimensions() > 1 ? rows * a.layout.stride[1] : 0),
        turned_(straight_) {
    if (a.dimensions() == 3) turned_ += a.layout.offset({0, -box.count(1), planes});
  }

  void begin_row(Index j) { ahead_ = j < turn_ ? straight_ : turned_; }

  /// Of a field that is touched only at the row's own points.
  void fetch(const double* at) const { __builtin_prefetch(at + ahead_); }
  /// Of the field whose neighbours are read too.
  void fetch_above(const double* at) const { fetch(at + up_); }

  /// What lies between this `row` and the next: its ends read some of that, and memory serves an
  /// unbroken stream faster.
  void fetch_gap(const double* row) const {
    for (Index i = gap_begin_; i < gap_end_; i += line_doubles) {
      fetch(row + i);
      asm volatile("");  // as in `prefetch`
    }
  }
  void fetch_gap_above(const double* row) const { fetch_gap(row + up_); }

 private:
  Index up_;
  Index gap_begin_;
  Index gap_end_;
  Index turn_;  ///< the first row that looks into the next plane
  Index straight_;
  Index turned_;
  Index ahead_ = 0;
};

}  // namespace courant
