#include "linear/thomas.hpp"

#include <cmath>
#include <utility>

#include "linear/stencil_row.hpp"

namespace courant {
namespace {

/// A square of values: a pack from each of `lanes` rows, or the transpose of that.
using Tile = std::array<Pack, lanes>;

/// Lanes of `a` and `b` in turn, starting with lane `First` of each.
template <Index First, std::size_t... Lane>
Pack interleave(const Pack& a, const Pack& b, std::index_sequence<Lane...> /*lanes*/) {
  return __builtin_shufflevector(a.data, b.data, (First + Lane / 2 + Lane % 2 * lanes)...);
}

/// log₂(lanes) perfect shuffles make a transposition.
template <Index Remaining = lanes>
[[gnu::always_inline]] inline Tile transposed(const Tile& tile) {
  if constexpr (Remaining == 1) {
    return tile;
  } else {
    constexpr Index half = lanes / 2;
    constexpr std::make_index_sequence<lanes> all;
    Tile shuffled;
    for (Index r = 0; r < half; ++r) {
      shuffled[2 * r] = interleave<0>(tile[r], tile[r + half], all);
      shuffled[2 * r + 1] = interleave<half>(tile[r], tile[r + half], all);
    }
    return transposed<Remaining / 2>(shuffled);
  }
}

/// The columns of the tile whose rows are `row(r)`.
template <class Row>
[[gnu::always_inline]] inline Tile columns(Row&& row) {
  Tile tile;
  for (Index r = 0; r < lanes; ++r) tile[r] = row(r);
  return transposed(tile);
}

/// The same, if every row is the pack at `row`.
[[gnu::always_inline]] inline Tile repeated_columns(const double* row) {
  Tile tile;
  for (Index c = 0; c < lanes; ++c) tile[c] = Pack(row[c]);
  return tile;
}

Index3 moved(Index3 point, int axis, Index steps) {
  point[axis] += steps;
  return point;
}

/// Spikes decay, and must not reach the subnormal numbers, which are slow.
double flushed(double value) { return std::abs(value) < 1e-100 ? 0 : value; }

/// The stored points of `coefficient` that stand for the points of `box`.
Box stored_part(const Coefficient& coefficient, const Box& box) {
  if (box.is_empty()) return box.with(0, 0, 0);
  Box part = box;
  for (int axis = 0; axis < 3; ++axis) {
    if (!coefficient.varies()[axis]) part = part.with(axis, 0, 1);
  }
  return part;
}

}  // namespace

/// The factors of one row, a pack at a time.
struct Thomas::Row {
  Pack below_gain(Index i) const { return gain(lower(i), scale(i)); }
  Pack above_gain(Index i) const { return gain(upper(i), scale(i)); }
  /// Outside the unknowns, a coupling need not be finite.
  Pack gain(const Pack& coupling, const Pack& m) const {
    return select(m != Pack(0), weight * coupling * m, Pack(0));
  }

  Coefficient::Row scale;
  Coefficient::Row lower;
  Coefficient::Row upper;
  Pack weight;
};

inline Thomas::Row Thomas::row(Index j, Index k) const {
  return {scale_.row(j, k), lower_.row(j, k), upper_.row(j, k), Pack(weight_)};
}

/// A pivot is found as its upper coupling plus an excess. For diffusion nothing then cancels, and
/// the last pivot of a singular line is exactly zero.
Thomas::Thomas(const Stencil& a, int axis, double weight, const Coefficient& diagonal)
    : lower_(a.lower[axis]),
      upper_(a.upper[axis]),
      axis_(axis),
      weight_(weight),
      count_(a.block->count()),
      unknowns_(a.unknowns) {
  Varies varies = lower_.varies() | upper_.varies() | diagonal.varies();
  varies[axis] = false;
  Coefficient excess_share(count_, varies);  // of the line's last pivot
  varies[axis] = true;
  scale_ = Coefficient(count_, varies);
  for_each_point(stored_part(scale_, unknowns_), [&](const Index3& point) {
    const double share = point[axis] == unknowns_.begin[axis] ? 1 : excess_share[point];
    const double excess = diagonal[point] + weight * lower_[point] * share;
    scale_[point] = inverse_pivot(excess + weight * upper_[point]);
    excess_share[point] = excess * scale_[point];
  });
  if (varies == Varies{true, false, false}) tabulate_gains();
}

void Thomas::tabulate_gains() {
  for (std::vector<double>& gains : shared_gains_) gains.resize(round_up(count_[0], lanes));
  for_each_point(stored_part(scale_, unknowns_), [&](const Index3& point) {
    shared_gains_[0][point[0]] = below_gain(point);
    shared_gains_[1][point[0]] = above_gain(point);
  });
}

Coefficient Thomas::spike(bool from_above) const {
  Coefficient spike(count_, scale_.varies());
  const Box box = stored_part(spike, unknowns_);
  const Index first = box.begin[axis_];
  const Index last = box.end[axis_] - 1;
  if (!from_above) {
    for_each_point(box, [&](const Index3& point) {
      const double below = point[axis_] == first ? 1 : spike[moved(point, axis_, -1)];
      spike[point] = flushed(below_gain(point) * below);
    });
  }
  const double beyond = from_above ? 1 : 0;
  for_each_point(box, [&](Index3 point) {
    point[axis_] = first + last - point[axis_];
    const double above = point[axis_] == last ? beyond : spike[moved(point, axis_, 1)];
    spike[point] = flushed(spike[point] + above_gain(point) * above);
  });
  return spike;
}

void Thomas::solve(Field& vector, const Box& lines, const double* upcoming) const {
  if (lines.is_empty()) return;
  const int outer = axis_ == 2 ? 1 : 2;
  // Rows beyond the unknowns are zero and stay so, and can therefore fill the last bundle.
  const Index room = lines.end[1] == unknowns_.end[1] ? count_[1] : lines.end[1];
  for (Index s = lines.begin[outer]; s < lines.end[outer]; ++s) {
    if (axis_ != 0) {
      const Box slab = lines.with(outer, s, s + 1);  // still in cache on the way back
      eliminate(vector, slab);
      substitute(vector, slab);
      continue;
    }
    Index j = lines.begin[1];
    for (; j < lines.end[1] && j + lanes <= room; j += lanes) {
      shared_gains_[0].empty() ? solve_bundle<false>(vector, j, s, upcoming)
                               : solve_bundle<true>(vector, j, s, upcoming);
    }
    for (; j < lines.end[1]; ++j) solve_row(vector, j, s);
  }
}

void Thomas::eliminate(Field& vector, const Box& slab) const {
  scale_.varies()[0] ? eliminate_rows<false>(vector, slab) : eliminate_rows<true>(vector, slab);
}

void Thomas::substitute(Field& vector, const Box& slab) const {
  scale_.varies()[0] ? substitute_rows<false>(vector, slab) : substitute_rows<true>(vector, slab);
}

/// With `is_level`, the factors do not vary along x.
template <bool is_level>
void Thomas::eliminate_rows(Field& vector, const Box& slab) const {
  const Index stride = vector.layout().stride[axis_];
  const Index width = slab.end[0];
  for (Index step = 0; step < slab.count(axis_); ++step) {
    const Index3 start = moved(slab.begin, axis_, step);
    const Row factors = row(start[1], start[2]);
    const Pack level_gain(is_level ? below_gain(start) : 0);
    double* x = vector.row(start[1], start[2]);
    for (Index i = 0; i < width; i += lanes) {
      __builtin_prefetch(x + i + 3 * stride);
      const Pack own = (is_level ? factors.scale.uniform : factors.scale(i)) * load(x + i);
      store(x + i,
            mul_add(is_level ? level_gain : factors.below_gain(i), load(x + i - stride), own));
    }
  }
}

template <bool is_level>
void Thomas::substitute_rows(Field& vector, const Box& slab) const {
  const Index stride = vector.layout().stride[axis_];
  const Index width = slab.end[0];
  for (Index step = slab.count(axis_) - 2; step >= 0; --step) {
    const Index3 start = moved(slab.begin, axis_, step);
    const Row factors = row(start[1], start[2]);
    const Pack level_gain(is_level ? above_gain(start) : 0);
    double* x = vector.row(start[1], start[2]);
    for (Index i = 0; i < width; i += lanes) {
      store(x + i, mul_add(is_level ? level_gain : factors.above_gain(i), load(x + i + stride),
                           load(x + i)));
    }
  }
}

/// `lanes` lines along x, one in each lane. Between the two sweeps the tiles stay transposed in
/// place. With `is_shared`, the gains come from their table.
template <bool is_shared>
void Thomas::solve_bundle(Field& vector, Index j, Index k, const double* upcoming) const {
  const Index stride = vector.layout().stride[1];
  const Index width = round_up(unknowns_.end[0], lanes);
  std::array<Row, lanes> rows;
  for (Index r = 0; r < lanes; ++r) rows[r] = row(j + r, k);
  const double* const shared_scale = scale_.data(j, k);
  const double* const shared_below = shared_gains_[0].data();
  const double* const shared_above = shared_gains_[1].data();
  double* x = vector.row(j, k);

  Pack last(0);
  for (Index i = 0; i < width; i += lanes) {
    Tile own = columns([&](Index r) {
      return (is_shared ? load(shared_scale + i) : rows[r].scale(i)) * load(x + i + r * stride);
    });
    Tile gain = is_shared ? repeated_columns(shared_below + i)
                          : columns([&](Index r) { return rows[r].below_gain(i); });
    for (Index c = 0; c < lanes; ++c) {
      last = mul_add(gain[c], last, own[c]);
      store(x + i + c * stride, last);
      prefetch(x + i + (c + lanes) * stride);
    }
  }
  last = Pack(0);
  for (Index i = width - lanes; i >= 0; i -= lanes) {
    Tile tile = is_shared ? repeated_columns(shared_above + i)
                          : columns([&](Index r) { return rows[r].above_gain(i); });
    for (Index c = lanes - 1; c >= 0; --c) {
      tile[c] = last = mul_add(tile[c], last, load(x + i + c * stride));
    }
    tile = transposed(tile);
    for (Index n = 0; upcoming != nullptr && n < lanes * lanes; n += line_doubles) {
      prefetch(upcoming + (width - lanes - i) * lanes + n);
    }
    for (Index r = 0; r < lanes; ++r) store(x + i + r * stride, tile[r]);
  }
}

void Thomas::solve_row(Field& vector, Index j, Index k) const {
  double* x = vector.row(j, k);
  double last = 0;
  for (Index i = unknowns_.begin[0]; i < unknowns_.end[0]; ++i) {
    x[i] = last = scale_[{i, j, k}] * x[i] + below_gain({i, j, k}) * last;
  }
  last = 0;
  for (Index i = unknowns_.end[0] - 1; i >= unknowns_.begin[0]; --i) {
    x[i] = last = x[i] + above_gain({i, j, k}) * last;
  }
}

}  // namespace courant
