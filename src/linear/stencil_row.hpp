// The inner loops' view of a stencil: one row of it, a pack at a time.
#pragma once

#include <algorithm>
#include <type_traits>

#include "base/pack_arithmetic.hpp"
#include "linear/stencil.hpp"

namespace courant {

/// With `is_level`, only the couplings along x vary along the row, and the rest stay in registers.
template <int D, bool is_level>
class StencilRow {
 public:
  StencilRow(const Stencil& a, const Field& x, Index j, Index k)
      : x_(x.row(j, k)), stride_(a.layout.stride), reaction_(a.reaction.row(j, k)) {
    for (int axis = 0; axis < D; ++axis) {
      lower_[axis] = a.lower[axis].row(j, k);
      upper_[axis] = a.upper[axis].row(j, k);
    }
  }

  Pack value(Index i) const { return load(x_ + i); }

  /// For a sweep in memory order: fetches what it will be the first to read two rows from now.
  void prefetch_ahead(Index i) const {
    prefetch(x_ + i + (D == 1 ? 0 : stride_[D - 1] + 2 * stride_[1]));
  }

  /// (A x), from differences, which keeps the rounding of a smooth x small.
  Pack product(Index i) const {
    const Pack centre = value(i);
    Pack sum = at(reaction_, i, false) * centre;
    for_each_coupling(i, [&](const Pack& weight, const Pack& other) {
      sum = mul_add(weight, centre - other, sum);
    });
    return sum;
  }

  /// The same from values at hand: the `centre`, and those `below` and `above` it along each axis.
  Pack product(Index i, const Pack& centre, const std::array<Pack, 3>& below,
               const std::array<Pack, 3>& above) const {
    Pack sum = at(reaction_, i, false) * centre;
    for (int axis = D - 1; axis >= 0; --axis) {
      sum = mul_add(at(lower_[axis], i, axis == 0), centre - below[axis], sum);
      sum = mul_add(at(upper_[axis], i, axis == 0), centre - above[axis], sum);
    }
    return sum;
  }

  Pack diagonal(Index i) const {
    Pack sum = at(reaction_, i, false);
    for_each_coupling(i, [&](const Pack& weight, const Pack& /*other*/) { sum += weight; });
    return sum;
  }

  /// The value that would satisfy the point's own equation, between the values `before` and `after`
  /// it along x.
  Pack relaxed(Index i, Pack right_side, const Pack& before, const Pack& after) const {
    for_each_coupling(i, before, after, [&](const Pack& weight, const Pack& other) {
      right_side = mul_add(weight, other, right_side);
    });
    return right_side / diagonal(i);
  }

  /// (|A| |x|)
  Pack magnitude(Index i) const {
    const Pack centre = abs(value(i));
    Pack sum = abs(at(reaction_, i, false)) * centre;
    for_each_coupling(i, [&](const Pack& weight, const Pack& other) {
      sum = mul_add(abs(weight), centre + abs(other), sum);
    });
    return sum;
  }

 private:
  static Pack at(const Coefficient::Row& row, Index i, bool is_along_x) {
    if (!is_level) return row(i);
    return is_along_x ? load(row.values + i) : row.uniform;
  }

  template <class Visit>
  void for_each_coupling(Index i, Visit&& visit) const {
    for_each_coupling(i, load_beside<-1>(x_ + i), load_beside<1>(x_ + i), visit);
  }

  /// x comes last, so that the sums of what is level can leave the loop.
  template <class Visit>
  void for_each_coupling(Index i, const Pack& before, const Pack& after, Visit&& visit) const {
    for (int axis = D - 1; axis > 0; --axis) {
      visit(at(lower_[axis], i, false), load(x_ + i - stride_[axis]));
      visit(at(upper_[axis], i, false), load(x_ + i + stride_[axis]));
    }
    visit(at(lower_[0], i, true), before);
    visit(at(upper_[0], i, true), after);
  }

  const double* x_;
  Index3 stride_;
  Coefficient::Row reaction_;
  std::array<Coefficient::Row, D> lower_;
  std::array<Coefficient::Row, D> upper_;
};

/// Calls `work(make_row)`, where `make_row(x, j, k)` gives the StencilRow that suits `a`.
template <class Work>
void with_rows(const Stencil& a, Work&& work) {
  Varies across = a.reaction.varies();
  for (int axis = 1; axis < a.dimensions(); ++axis) {
    across = across | a.lower[axis].varies() | a.upper[axis].varies();
  }
  const bool is_level = !across[0] && a.lower[0].varies()[0] && a.upper[0].varies()[0];
  const auto run = [&]<class Row>(std::type_identity<Row>) {
    work([&a](const Field& x, Index j, Index k) { return Row(a, x, j, k); });
  };
  if (a.dimensions() == 1) return run(std::type_identity<StencilRow<1, false>>());
  if (a.dimensions() == 2 && !is_level) return run(std::type_identity<StencilRow<2, false>>());
  if (a.dimensions() == 2) return run(std::type_identity<StencilRow<2, true>>());
  if (!is_level) return run(std::type_identity<StencilRow<3, false>>());
  run(std::type_identity<StencilRow<3, true>>());
}

/// The aligned packs that cover the points from `begin` to `end` of a row.
class PackRange {
 public:
  PackRange(Index begin, Index end)
      : first(begin - begin % lanes),
        last(end - 1 - (end - 1) % lanes),
        head_(!first_lanes(begin - first) && first_lanes(end - first)),
        tail_(first_lanes(end - last)) {}

  /// Calls `visit(i, in_range)` for each, with a mask of its lanes that are among those points.
  template <class Visit>
  void for_each(Visit&& visit) const {
    visit(first, head_);
    for (Index i = first + lanes; i < last; i += lanes) visit(i, Mask(true));
    if (last > first) visit(last, tail_);
  }

  Index first;
  Index last;

 private:
  Mask head_;
  Mask tail_;
};

/// Calls `visit(row, offset, i, is_unknown)` for each pack of unknowns, which is at `offset` in a
/// vector's data. The ghosts of `x` must be filled.
template <class Visit>
void for_each_unknown_pack(const Stencil& a, const Field& x, Visit&& visit) {
  const PackRange packs(a.unknowns.begin[0], a.unknowns.end[0]);
  if (a.unknowns.is_empty()) return;
  with_rows(
      a, [&](auto make_row) __attribute__((flatten)) {
        for_each_row(a.unknowns, [&](Index j, Index k) {
          const auto row = make_row(x, j, k);
          const Index start = a.layout.offset({0, j, k});
          packs.for_each([&](Index i, const Mask& is_unknown) {
            row.prefetch_ahead(i);
            visit(row, start + i, i, is_unknown);
          });
        });
      });
}

}  // namespace courant
