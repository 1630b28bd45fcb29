// u ← u + (Δt/m)(b − A u), in place and in one pass over memory.
#include "grid/halo_transfer.hpp"
#include "models/diffusion/meter.hpp"
#include "models/parabolic/explicit/limit.hpp"
#include "models/parabolic/explicit/right_side_rows.hpp"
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
/// along z. A new row is held back until the row above it has read the old one; the last row of a
/// strip waits longer, for the next strip.
class EulerSweep {
 public:
  EulerSweep(const Block& block, const Box& unknowns)
      : box_(unknowns),
        packs_(box_.begin[0], box_.end[0]),
        width_(packs_.last + lanes),
        held_(width_ * strip_rows),
        edge_(width_ * box_.end[2]),
        meter_(block),
        ghosts_(block) {}

  void step(const Stencil& a, RightSideRows& b, const Coefficient& capacity, double dt, Field& u) {
    ghosts_.start(u);
    meter_.reset();
    if (box_.is_empty()) return ghosts_.end();
    with_rows(
        a, [&](auto make_row) __attribute__((flatten)) {
          sweep(u, [&](Index j, Index k, const double* ahead, double* held, double* released) {
            update_row(make_row(u, j, k), b.row(j, k), capacity.row(j, k), dt, j, k, ahead, held,
                       released);
          });
        });
    ghosts_.end();
  }

  Measures measures() const { return meter_.measures(); }

 private:
  static constexpr Index strip_rows = 64;

  Index strip_end(Index first) const {
    const Index end = std::min(first + strip_rows, box_.end[1]);
    return first < ghosts_.cut() ? std::min(end, ghosts_.cut()) : end;
  }

  template <class Update>
  void sweep(Field& u, Update&& update) {
    for (Index first = box_.begin[1]; first < box_.end[1]; first = strip_end(first)) {
      if (first >= ghosts_.cut()) ghosts_.await_rest();
      const Index end = strip_end(first);
      const auto held = [&](Index j) { return &held_[(j - first) * width_]; };
      const auto target = [&](Index j, Index k) {
        return j + 1 == end && end < box_.end[1] ? &edge_[k * width_] : u.row(j, k);
      };
      // The row that the sweep will be the first to read two rows from now.
      const auto ahead = [&](Index j, Index k) {
        const bool wraps = j + 2 > end;
        return u.row(wraps ? first : j + 2, std::min(k + (wraps ? 2 : 1), box_.end[2] - 1));
      };
      for (Index k = box_.begin[2]; k < box_.end[2]; ++k) {
        for (Index j = first; j < end; ++j) {
          update(j, k, ahead(j, k), held(j), k > box_.begin[2] ? target(j, k - 1) : held(j));
        }
        if (first > box_.begin[1]) copy_row(&edge_[k * width_], u.row(first - 1, k));
      }
      for (Index j = first; j < end; ++j) copy_row(held(j), target(j, box_.end[2] - 1));
    }
  }

  /// Moves what is `held` to `released`, and holds the new row. `ahead` will be needed soon.
  template <class Row>
  void update_row(const Row row, const double* b, const Coefficient::Row capacity, double dt,
                  Index j, Index k, const double* ahead, double* held, double* released) {
    const auto gain_of = [dt](const Pack& m) { return select(m > Pack(0), dt / m, Pack(0)); };
    const Pack uniform_gain = gain_of(capacity.uniform);
    Meter::Row sums = meter_.begin_row();
    PackRange(packs_).for_each([&](Index i, const Mask& is_unknown) {
      prefetch(ahead + i);
      const Pack gain = capacity.values == nullptr ? uniform_gain : gain_of(capacity(i));
      const Pack next = mul_add(gain, load(b + i) - row.product(i), row.value(i));
      store(released + i, load(held + i));
      store(held + i, select(is_unknown, next, Pack(0)));
      sums.add(i, next, is_unknown);
    });
    meter_.end_row(j, k, sums);
  }

  void copy_row(const double* from, double* to) const {
    for (Index i = 0; i < width_; i += lanes) store(to + i, load(from + i));
  }

  Box box_;
  PackRange packs_;
  Index width_;
  Buffer held_;
  Buffer edge_;
  Meter meter_;
  GhostLots ghosts_;
};

class ForwardEuler final : public TimeScheme {
 public:
  explicit ForwardEuler(SemiDiscrete& system)
      : system_(system),
        is_modified_(system.discretization(0).terms().convection == Convection::modified_central),
        limit_(system,
               is_modified_ ? StepLimit::Kind::modified_central : StepLimit::Kind::forward_euler) {
    for (std::size_t field = 0; field < system.fields(); ++field) {
      sweeps_.emplace_back(system.block(), system.discretization(field).unknowns());
    }
  }

  double advance(Vectors& u, const Step& step) override {
    system_.set_step(step.dt);
    const bool is_constant = system_.has_constant_right_side() && !is_modified_;
    if (!is_constant) right_sides_.clear();
    // Every field's equations come from the old state.
    std::vector<std::pair<const Stencil*, const Coefficient*>> operators;
    for (std::size_t field = 0; field < u.size(); ++field) {
      const Stencil& a = system_.stencil(field, step.time, u);
      const Field& b = system_.right_side(field, step.time, u);
      operators.emplace_back(&a, &system_.capacity(field, step.time, u));
      if (field < right_sides_.size()) continue;
      right_sides_.emplace_back(b, a.unknowns, is_constant);
    }
    for (std::size_t field = 0; field < u.size(); ++field) {
      const auto [a, capacity] = operators[field];
      sweeps_[field].step(*a, right_sides_[field], *capacity, step.dt, u[field]);
    }
    system_.constrain(step.time + step.dt, u);
    return step.dt;
  }

  double step_limit(double time, const Vectors& u) override { return limit_(time, u); }

  std::optional<Measures> measured(std::size_t field) const override {
    const bool is_constrained = system_.discretization(field).terms().boundary_order == 1;
    if (right_sides_.empty() || is_constrained) return std::nullopt;
    return sweeps_[field].measures();
  }

 private:
  SemiDiscrete& system_;
  bool is_modified_;  ///< whether the step enters the equations
  StepLimit limit_;
  std::vector<EulerSweep> sweeps_;
  std::vector<RightSideRows> right_sides_;  ///< none before the first step
};

}  // namespace

SchemePlan read_forward_euler(const SchemeRequest& /*request*/) {
  return {.arrays = 0,
          .build = [](SemiDiscrete& system) { return std::make_unique<ForwardEuler>(system); }};
}

}  // namespace courant
