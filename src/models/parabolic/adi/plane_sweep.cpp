#include "models/parabolic/adi/plane_sweep.hpp"

#include "linear/thomas.hpp"
#include "models/diffusion/meter.hpp"
#include "models/parabolic/adi/assign_rows.hpp"

namespace courant {
namespace {

constexpr Index rows_ahead = 2;

/// The way up, on one row: turns u into s. Until it has factors, it changes nothing.
class UpwardRow {
 public:
  UpwardRow(double dt, WorkPlanes& work, Field& u, Index j, Index k)
      : dt_(dt),
        solved_(work.solved.row(j, k)),
        eliminated_(work.eliminated.row(j, k)),
        values_(u.row(j, k)) {}

  void set_factors(const Thomas& along_z, const Coefficient& mass, const Index3& point) {
    scale_ = along_z.scale()[point] * mass[point];
    below_gain_ = along_z.below_gain(point);
    above_gain_ = along_z.above_gain(point);
  }

  /// `above` is the old u of the next plane.
  void operator()(Index i, const Pack& above) const {
    Pack y = mul_add(Pack(below_gain_), load(eliminated_ + i), scale_ * load(solved_ + i));
    Pack rest = mul_add(Pack(-above_gain_), above, load(values_ + i));
    store(eliminated_ + i, y);
    store(values_ + i, mul_add(Pack(dt_), y, rest));
  }

 private:
  double dt_;
  double scale_ = 0;
  double below_gain_ = 0;
  double above_gain_ = 0;
  const double* solved_;
  double* eliminated_;
  double* values_;
};

/// Sets `r` to the residual on some `rows` of unknowns. Each row has a visitor, `make_visitor(j)`,
/// which is called with a pack's i and its u just before the pack is stored.
template <class MakeRow, class MakeVisitor>
[[gnu::flatten, gnu::noinline]] void store_residual(const Stencil& a, const Box& rows,
                                                    MakeRow make_row, MakeVisitor make_visitor,
                                                    const Field& u, Field& r) {
  const PackRange packs(rows.begin[0], rows.end[0]);
  Lookahead lookahead(a, a.unknowns, rows_ahead);
  for_each_row(rows, [&](Index j, Index k) {
    auto row = make_row(j, k);
    auto visit = make_visitor(j);
    lookahead.begin_row(j);
    const double* const values = u.row(j, k);
    double* const out = r.row(j, k);
    packs.for_each([&](Index i, const Mask& is_unknown) {
      lookahead.fetch_above(values + i);
      auto now = row.next(i);
      visit(i, now.value);
      store(out + i, select(is_unknown, now.residual, Pack(0)));
    });
    lookahead.fetch_gap_above(values);
  });
}

}  // namespace

WorkPlanes::WorkPlanes(Layout layout) {
  layout.size = layout.stride[2] + 2 * line_doubles;
  layout.origin -= layout.ghost[2] * layout.stride[2];
  layout.stride[2] = 0;
  solved = Field(layout);
  eliminated = Field(layout);
}

int PlaneSweep::local_axes() const {
  int axes = 0;
  while (axes < 3 && lines_[axes]->is_local()) ++axes;
  return axes;
}

/// As soon as there are enough rows to fill a pack, they are solved along x and eliminated along y.
template <class MakeVisitor>
void PlaneSweep::solve_plane(Index k, const Field& u, Field& rate, MakeVisitor make_visitor) const {
  const int axes = local_axes();
  const Box plane = box_.with(2, k, k + 1);
  for (Index first = box_.begin[1]; first < box_.end[1]; first += lanes) {
    const Box bundle = plane.with(1, first, std::min(first + lanes, box_.end[1]));
    rows_.with_residuals(
        u, 0, [&](auto make_row) { store_residual(a_, bundle, make_row, make_visitor, u, rate); });
    if (axes > 0) lines_[0]->pieces().solve(rate, bundle, u.row(bundle.end[1] + rows_ahead, k + 1));
    if (axes < 2) continue;
    weigh_rows(mass_, bundle, rate, rate);
    lines_[1]->pieces().eliminate(rate, bundle);
  }
  if (axes > 1) lines_[1]->pieces().substitute(rate, plane);
}

int PlaneSweep::start(const Field& u, Field& rate) const {
  const FilledGhosts ghosts(*a_.block, u);
  for (Index k = box_.begin[2]; k < box_.end[2] && !box_.is_empty(); ++k) {
    solve_plane(k, u, rate, [](Index /*j*/) { return [](Index /*i*/, const Pack& /*u*/) {}; });
  }
  return std::min(local_axes(), 2);
}

bool PlaneSweep::can_step_in_place() const {
  return local_axes() == 3 && !lines_[2]->pieces().scale().varies()[0] && !box_.is_empty();
}

/// A plane of u is given up as the residual of the next one reads it for the last time.
Measures PlaneSweep::step_in_place(double dt, Field& u, WorkPlanes& work) const {
  work.solved.fill(0);
  work.eliminated.fill(0);
  const Thomas& along_z = lines_[2]->pieces();
  const auto upward = [&](Index j, Index k) {
    UpwardRow row(dt, work, u, j, k);
    if (k >= box_.begin[2]) row.set_factors(along_z, mass_, {box_.begin[0], j, k});
    return row;
  };
  for (Index k = box_.begin[2]; k < box_.end[2]; ++k) {
    solve_plane(k, u, work.solved, [&](Index j) { return upward(j, k - 1); });
  }
  const PackRange packs(box_.begin[0], box_.end[0]);
  for (Index j = box_.begin[1]; j < box_.end[1]; ++j) {
    const UpwardRow row = upward(j, box_.end[2] - 1);
    for (Index i = packs.first; i <= packs.last; i += lanes) row(i, Pack(0));
  }
  return substitute_back(u);
}

/// By strips along y, so that the plane above is still in cache.
[[gnu::flatten]] Measures PlaneSweep::substitute_back(Field& u) const {
  constexpr Index strip_rows = 128;
  const Thomas& along_z = lines_[2]->pieces();
  Meter meter(*a_.block);
  const PackRange packs(box_.begin[0], box_.end[0]);
  for (Index first = box_.begin[1]; first < box_.end[1]; first += strip_rows) {
    const Box strip = box_.with(1, first, std::min(first + strip_rows, box_.end[1]));
    Lookahead lookahead(a_, strip, rows_ahead, -1);
    for (Index k = strip.end[2] - 1; k >= strip.begin[2]; --k) {
      for (Index j = first; j < strip.end[1]; ++j) {
        lookahead.begin_row(j);
        Pack gain(along_z.above_gain({strip.begin[0], j, k}));
        const double* const above = u.row(j, k + 1);
        double* const values = u.row(j, k);
        Meter::Row sums = meter.begin_row();
        packs.for_each([&](Index i, const Mask& is_unknown) {
          lookahead.fetch(values + i);
          Pack next = mul_add(gain, load(above + i), load(values + i));
          store(values + i, next);
          sums.add(i, next, is_unknown);
        });
        lookahead.fetch_gap(values);
        meter.end_row(j, k, sums);
      }
    }
  }
  return meter.measures();
}

}  // namespace courant
