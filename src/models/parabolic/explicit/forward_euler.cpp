// u ← u + (Δt/m)(b − A u), in place and in one pass over memory.
#include "grid/halo_transfer.hpp"
#include "models/diffusion/meter.hpp"
#include "models/parabolic/explicit/limit.hpp"
#include "models/parabolic/explicit/residual_rows.hpp"
#include "models/parabolic/explicit/schemes.hpp"

namespace courant {
namespace {

/// Brings a vector's ghosts in two lots, which set out together: those of the rows before `cut()`
/// along y, and those of the rest, which travel while the first rows are stepped.
class GhostLots {
 public:
  explicit GhostLots(const Block& block)
      : block_(block), cut_(block.count()[1]), early_(block.dimensions(), HaloTransfer(block)) {
    const bool splits_rows = block.ranks()[0] > 1 || block.ranks()[2] > 1;
    if (!splits_rows || cut_ < fewest_rows) return;
    cut_ /= 4;
    for (int axis = 0; axis < block.dimensions(); axis += 2) late_.emplace_back(block);
  }

  Index cut() const { return cut_; }

  /// Returns when the first lot, which has both faces across y, is in place.
  void start(Field& u) {
    const Box whole = block_.box();
    for (int axis = 0; axis < std::ssize(early_); ++axis) {
      early_[axis].start({&u, 1}, axis, whole.with(1, 0, cut_));
    }
    for (int n = 0; n < std::ssize(late_); ++n) {
      late_[n].start({&u, 1}, 2 * n, whole.with(1, cut_, whole.end[1]));
    }
    std::ranges::for_each(early_, &HaloTransfer::finish);
  }
  void await_rest() { std::ranges::for_each(late_, &HaloTransfer::finish); }
  /// Leaves the ghosts zero, as those of a vector must be.
  void end() {
    await_rest();
    std::ranges::for_each(early_, &HaloTransfer::clear);
    std::ranges::for_each(late_, &HaloTransfer::clear);
  }

 private:
  static constexpr Index fewest_rows = 16;

  const Block& block_;
  Index cut_;
  std::vector<HaloTransfer> early_;  ///< by axis
  std::vector<HaloTransfer> late_;   ///< along x and z
};

/// Steps one field. The block is cut along y into strips that fit the cache, and each is swept
/// along z by layers. A new row is held back until its neighbours have read the old one: until the
/// next stack, or the next layer if it is the top of its stack, or the next strip if it ends one.
class EulerSweep {
 public:
  EulerSweep(const Block& block, const Box& unknowns)
      : box_(unknowns),
        packs_(box_.begin[0], box_.end[0]),
        width_(packs_.last + lanes),
        tops_(width_ * strip_rows),
        others_(width_ * (layer_planes - 1)),
        edge_(width_ * box_.end[2]),
        meter_(block),
        ghosts_(block) {}

  void step(const Stencil& a, ResidualRows& rows, double dt, Field& u) {
    ghosts_.start(u);
    meter_.reset();
    for (Index first = box_.begin[1]; first < box_.end[1] && !box_.is_empty();) {
      if (first >= ghosts_.cut()) ghosts_.await_rest();
      strip_ = box_.with(1, first, strip_end(first));
      rows.for_each_layer<layer_planes>(
          strip_, u, dt, [&](Index k, auto make_stack) { step_layer(a, k, make_stack, u); });
      for (; first < strip_.end[1]; ++first) copy_row(top(first), home(u, first, box_.end[2] - 1));
    }
    ghosts_.end();
  }

  Measures measures() const { return meter_.measures(); }

 private:
  static constexpr Index strip_rows = 64;
  static constexpr Index layer_planes = 3;

  /// Where a new row waits, and where the row goes that waited there before it.
  struct Hold {
    double* place;
    double* release;
  };

  Index strip_end(Index first) const {
    const Index end = std::min(first + strip_rows, box_.end[1]);
    return first < ghosts_.cut() ? std::min(end, ghosts_.cut()) : end;
  }
  double* top(Index j) { return &tops_[(j - strip_.begin[1]) * width_]; }
  double* other(Index z) { return &others_[z * width_]; }
  double* edge(Index k) { return &edge_[k * width_]; }
  /// Where a new row goes once this strip has no more need of the old one.
  double* home(Field& u, Index j, Index k) {
    return j + 1 == strip_.end[1] && j + 1 < box_.end[1] ? edge(k) : u.row(j, k);
  }

  template <class MakeStack>
  [[gnu::flatten, gnu::noinline]] void step_layer(const Stencil& a, Index k, MakeStack make_stack,
                                                  Field& u) {
    constexpr Index planes = decltype(make_stack(0))::planes;
    const Index first = strip_.begin[1];
    const Index end = strip_.end[1];
    for (Index j = first; j < end; ++j) {
      std::array<Hold, planes> holds;
      for_each_plane<planes - 1>([&](Index z) {
        holds[z] = {other(z), j > first ? u.row(j - 1, k + z) : other(z)};
      });
      holds.back() = {top(j), k > box_.begin[2] ? home(u, j, k - 1) : top(j)};
      step_stack(make_stack(j), Lookahead<planes>(a, strip_, j), holds, u.row(j, k), j, k);
    }
    for (Index z = 0; z < planes; ++z) {
      if (first > box_.begin[1]) copy_row(edge(k + z), u.row(first - 1, k + z));
      if (z + 1 < planes) copy_row(other(z), home(u, end - 1, k + z));
    }
  }

  template <class Stack>
  void step_stack(Stack stack, const Lookahead<Stack::planes> lookahead,
                  const std::array<Hold, Stack::planes> holds, const double* row, Index j,
                  Index k) {
    std::array<Meter::Row, Stack::planes> sums;
    for_each_plane<Stack::planes>([&](Index z) { sums[z] = meter_.begin_row(); });
    PackRange(packs_).for_each([&](Index i, const Mask& is_unknown) {
      lookahead.fetch_above(row + i);
      auto column = stack.next(i);
      for_each_plane<Stack::planes>([&](Index z) {
        const Pack next = mul_add(column.gain, column.residual[z], column.value[z]);
        store(holds[z].release + i, load(holds[z].place + i));
        store(holds[z].place + i, select(is_unknown, next, Pack(0)));
        sums[z].add(i, next, is_unknown);
      });
    });
    for_each_plane<Stack::planes>([&](Index z) { meter_.end_row(j, k + z, sums[z]); });
  }

  void copy_row(const double* from, double* to) const {
    for (Index i = 0; i < width_; i += lanes) store(to + i, load(from + i));
  }

  Box box_;
  Box strip_;
  PackRange packs_;
  Index width_;
  Buffer tops_;    ///< by j in the strip
  Buffer others_;  ///< by plane of the layer
  Buffer edge_;    ///< by k
  Meter meter_;
  GhostLots ghosts_;
};

class ForwardEuler final : public TimeScheme {
 public:
  explicit ForwardEuler(SemiDiscrete& system)
      : system_(system),
        is_modified_(system.discretization(0).terms().convection == Convection::modified_central),
        limit_(system,
               is_modified_ ? StepLimit::Kind::modified_central : StepLimit::Kind::forward_euler),
        rows_(system.fields()) {
    for (std::size_t field = 0; field < system.fields(); ++field) {
      sweeps_.emplace_back(system.block(), system.discretization(field).unknowns());
    }
  }

  double advance(Vectors& u, const Step& step) override {
    system_.set_step(step.dt);
    const ResidualRows::Constant constant{system_.has_constant_operator() && !is_modified_,
                                          system_.has_constant_right_side() && !is_modified_};
    // Every field's equations come from the old state.
    std::vector<const Stencil*> stencils;
    for (std::size_t field = 0; field < u.size(); ++field) {
      stencils.push_back(&system_.stencil(field, step.time, u));
      const Field& b = system_.right_side(field, step.time, u);
      rows_[field].set(*stencils.back(), b, system_.capacity(field, step.time, u), constant);
    }
    for (std::size_t field = 0; field < u.size(); ++field) {
      sweeps_[field].step(*stencils[field], rows_[field], step.dt, u[field]);
    }
    system_.constrain(step.time + step.dt, u);
    return step.dt;
  }

  double step_limit(double time, const Vectors& u) override { return limit_(time, u); }

  std::optional<Measures> measured(std::size_t field) const override {
    const bool is_constrained = system_.discretization(field).terms().boundary_order == 1;
    if (!rows_[field].is_set() || is_constrained) return std::nullopt;
    return sweeps_[field].measures();
  }

 private:
  SemiDiscrete& system_;
  bool is_modified_;  ///< whether the step enters the equations
  StepLimit limit_;
  std::vector<ResidualRows> rows_;
  std::vector<EulerSweep> sweeps_;
};

}  // namespace

SchemePlan read_forward_euler(const SchemeRequest& /*request*/) {
  return {.arrays = 0,
          .build = [](SemiDiscrete& system) { return std::make_unique<ForwardEuler>(system); }};
}

}  // namespace courant
