// All the half-sweeps of a smoothing share one pass through memory: each follows a row and a plane
// behind the one before, within a band of rows that stays in cache. Near a face whose ghosts have
// to be exchanged, half-sweep s leaves s layers for afterwards. The result is that of plain sweeps.
#include <algorithm>
#include <utility>
#include <vector>

#include "linear/multigrid/smoothers.hpp"
#include "linear/stencil_row.hpp"

namespace courant {
namespace {

/// The pack that starts `shift` lanes into `low`, and goes on into `high`.
template <Index shift>
Pack straddling(const Pack& low, const Pack& high) {
  return [&]<Index... lane>(std::integer_sequence<Index, lane...>) {
    return Pack(
        Pack::register_type{(shift + lane < lanes ? low : high).data[(shift + lane) % lanes]...});
  }
  (std::make_integer_sequence<Index, lanes>());
}

/// The coefficients that are as large as a vector, and so come from memory too.
std::vector<const Coefficient*> whole_fields(const Stencil& a) {
  std::vector<const Coefficient*> fields{&a.reaction};
  for (int axis = 0; axis < a.dimensions(); ++axis)
    fields.insert(fields.end(), {&a.lower[axis], &a.upper[axis]});
  std::erase_if(fields, [&](const Coefficient* field) {
    return std::ranges::count(field->varies(), true) < a.dimensions();
  });
  return fields;
}

/// The unknowns that half-sweep `stage` can do without new ghosts.
Box inner_box(const Stencil& a, Index stage) {
  Box box = a.unknowns;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    if (!a.block->touches({axis, false})) box.begin[axis] += stage;
    if (!a.block->touches({axis, true})) box.end[axis] -= stage;
  }
  return box;
}

/// Rows in a band, so that it takes about half a megabyte. A band reads `stages` rows of the last
/// one again, so a thin one would lose more than the nearer cache gains.
Index band_rows(const Stencil& a, Index stages) {
  if (a.dimensions() < 3) return 1;
  constexpr Index cached_doubles = Index{1} << 16;
  const Index arrays = whole_fields(a).size() + 2;
  return std::max<Index>(cached_doubles / (arrays * (stages + 1) * a.layout.stride[1]), 16);
}

template <class MakeRow>
class RedBlack {
 public:
  RedBlack(const Stencil& a, MakeRow make_row, const Field& b, Field& x, double omega)
      : a_(a), make_row_(make_row), b_(b), x_(x), omega_(omega) {}

  void sweep_inside(Index stages) const {
    std::vector<Box> boxes;
    for (Index stage = 0; stage < stages; ++stage) boxes.push_back(inner_box(a_, stage));
    const Box& all = a_.unknowns;
    const Index band = band_rows(a_, stages);
    const Index plane_lag = a_.dimensions() == 3 ? 1 : 0;
    for (Index top = all.begin[1]; top < all.end[1] + stages; top += band) {
      for (Index front = all.begin[2]; front < all.end[2] + plane_lag * stages; ++front) {
        for (Index stage = 0; stage < stages; ++stage) {
          const Box& box = boxes[stage];
          const Index k = front - plane_lag * stage;
          if (k < box.begin[2] || k >= box.end[2]) continue;
          const Index first = std::max(top - stage, box.begin[1]);
          relax(box.with(1, first, std::min(top + band - stage, box.end[1])).with(2, k, k + 1),
                stage);
        }
      }
    }
  }

  /// What `sweep_inside` has left of one half-sweep.
  void sweep_shell(Index stage) const {
    const Box inner = inner_box(a_, stage);
    Box rest = a_.unknowns;
    if (inner.is_empty()) return relax(rest, stage);
    for (int axis = a_.dimensions() - 1; axis >= 0; --axis) {
      relax(rest.with(axis, rest.begin[axis], inner.begin[axis]), stage);
      relax(rest.with(axis, inner.end[axis], rest.end[axis]), stage);
      rest = rest.with(axis, inner.begin[axis], inner.end[axis]);
    }
  }

 private:
  [[gnu::flatten, gnu::noinline]] void relax(const Box& box, Index stage) const {
    if (box.is_empty()) return;
    static constexpr std::array<double, 9> alternating{1, 0, 1, 0, 1, 0, 1, 0, 1};
    const PackRange packs(box.begin[0], box.end[0]);
    const Index3& offset = a_.block->offset();
    const Index shift = offset[0] + offset[1] + offset[2] + stage;
    // The next plane's rows are the ones that come from memory.
    const Index ahead = a_.layout.stride[a_.dimensions() - 1];
    const Pack omega(omega_);
    for_each_row(box, [&](Index j, Index k) {
      const auto row = make_row_(x_, j, k);
      const double* right = b_.row(j, k);
      double* values = x_.row(j, k);
      const Mask has_colour = load(&alternating[(shift + j + k) % 2]) > Pack(0);
      // Neighbours along x stay in registers: to load them beside a store would stall.
      Pack previous = row.value(packs.first - lanes);
      Pack old = row.value(packs.first);
      packs.for_each([&](Index i, const Mask& is_in_box) {
        if (stage == 0) {
          prefetch(values + i + 2 * ahead);
          prefetch(right + i + ahead);
        }
        const Pack next = row.value(i + lanes);
        const Pack relaxed = row.relaxed(i, load(right + i), straddling<lanes - 1>(previous, old),
                                         straddling<1>(old, next));
        store(values + i, select(has_colour && is_in_box, mul_add(omega, relaxed - old, old), old));
        previous = std::exchange(old, next);
      });
    });
  }

  const Stencil& a_;
  MakeRow make_row_;
  const Field& b_;
  Field& x_;
  double omega_;
};

}  // namespace

void relax_red_black(const Stencil& a, const Field& b, Field& x, int sweeps, double omega) {
  FilledGhosts ghosts(*a.block, x);
  with_rows(a, [&](auto make_row) {
    const RedBlack smoother(a, make_row, b, x, omega);
    smoother.sweep_inside(2 * sweeps);
    for (Index stage = 1; stage < 2 * sweeps; ++stage) {
      ghosts.refresh();
      smoother.sweep_shell(stage);
    }
  });
}

}  // namespace courant
