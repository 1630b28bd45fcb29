// The inner loop of the steps that take one pass over memory.
#pragma once

#include <utility>

#include "linear/stencil_row.hpp"

namespace courant {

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

  ResidualRow(const Stencil& a, const Equations& equations, const Field& u, Index j, Index k)
      : equations_(equations),
        u_(u.row(j, k)),
        along_y_(a.dimensions() > 1 ? a.layout.stride[1] : 0),
        along_z_(a.dimensions() > 2 ? a.layout.stride[2] : 0),
        behind_(u_ - along_y_),
        beneath_(u_ - along_z_) {
    const Index first = a.unknowns.begin[0] - a.unknowns.begin[0] % lanes;
    left_ = load(u_ + first - lanes);
    centre_ = load(u_ + first);
  }

  /// For a sweep in place: where the old values of the row (j − 1, k) now are.
  void set_behind(const double* row) { behind_ = row; }
  /// The same for the row (j, k − 1).
  void set_beneath(const double* row) { beneath_ = row; }

  /// Must be called for each pack of unknowns in turn.
  Packs next(Index i) {
    Pack centre = centre_;
    Pack right = load(u_ + i + lanes);
    std::array<Pack, 3> below{window<lanes - 1>(left_, centre), load(behind_ + i),
                              load(beneath_ + i)};
    std::array<Pack, 3> above{window<1>(centre, right), load(u_ + i + along_y_),
                              load(u_ + i + along_z_)};
    left_ = centre;
    centre_ = right;
    return {centre, equations_.residual(i, centre, below, above), equations_.gain(i)};
  }

 private:
  /// The pack that starts at lane `first` of `low` and goes on into `high`.
  template <Index first>
  static Pack window(const Pack& low, const Pack& high) {
    return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
      return Pack(__builtin_shufflevector(low.data, high.data, (first + lane)...));
    }
    (std::make_index_sequence<lanes>());
  }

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
  /// For a row at `j`.
  Lookahead(const Stencil& a, const Box& box, Index j, Index rows)
      : up_(a.layout.stride[a.dimensions() - 1]) {
    if (a.dimensions() == 1) return;
    const bool wraps = j + rows >= box.end[1] && a.dimensions() == 3;
    ahead_ = a.layout.offset(wraps ? Index3{0, rows - box.count(1), 1} : Index3{0, rows, 0});
  }

  /// Of a field that is touched only at the row's own points.
  void fetch(const double* at) const { __builtin_prefetch(at + ahead_); }
  /// Of the field whose neighbours are read too.
  void fetch_above(const double* at) const { fetch(at + up_); }

 private:
  Index up_;
  Index ahead_ = 0;
};

}  // namespace courant
