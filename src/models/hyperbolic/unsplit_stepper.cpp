#include <algorithm>
#include <utility>

#include "models/hyperbolic/cross_terms.hpp"
#include "models/hyperbolic/stepper.hpp"

namespace courant {
namespace {

/// A sum that rounds the same way in any order of its terms, so that no axis is special.
Pack symmetric_sum(const Pack& a, const Pack& b, const Pack& c) {
  const Pack low = min(a, b);
  const Pack high = max(a, b);
  // min and max may drop a NaN, which the last term keeps.
  return (min(low, c) + max(high, c)) + max(low, min(high, c)) + 0.0 * (a + b + c);
}

/// A node on a wall is conservative only if its two faces take the same kind of flux, so the ghost
/// beyond it takes the mark of the node before it.
void mirror_about_end_nodes(const Block& block, Field& marks) {
  for (int number = 0; number < 2 * block.dimensions(); ++number) {
    const Side side = Side::numbered(number);
    const int axis = side.axis;
    if (!block.touches(side) || block.grid().axes[axis].centering() != Centering::node) continue;
    const Index end = side.is_upper ? block.count()[axis] - 1 : 0;
    const Index ghost = side.is_upper ? end + 1 : end - 1;
    for_each_point(block.box().with(axis, ghost, ghost + 1), [&](const Index3& point) {
      Index3 image = point;
      image[axis] = 2 * end - ghost;
      marks[point] = marks[image];
    });
  }
}

/// A stage first stores the outflow along the last axis in its result, and in 3D that along y in
/// one plane of scratch. The pass along x then finishes each cell.
class UnsplitStepper : public Stepper {
 public:
  UnsplitStepper(const Block& block, const HyperbolicSettings& settings, Fault& fault)
      : Stepper(block, settings, fault), halo_(block), result_(allocate_state()) {
    if (scheme_.stages.size() > 1) previous_ = allocate_state();
    const Layout& layout = result_.front().layout();
    if (scheme_.has_cross_terms) {
      cross_terms_.emplace(law_, pencil_, ghost_cells_, source_ ? &*source_ : nullptr, layout);
    }
    if (scheme_.repairs) redone_.emplace_back(layout);
    if (block.dimensions() < 3) return;
    const Layout plane({layout.count[0], layout.count[1], 1}, 2, scheme_.ghosts());
    for (int c = 0; c < law_.components(); ++c) plane_.emplace_back(plane);
  }

  StepOutcome advance(State& state, const Step& step) override {
    StepOutcome outcome;
    for (const Stage& stage : scheme_.stages) {
      const bool is_first = &stage == &scheme_.stages.front();
      if (!is_first) std::swap(previous_, result_);
      State& from = is_first ? state : previous_;
      const double time = step.time + stage.time * step.dt;
      pencil_.step_number = step.number;
      pencil_.time = time;
      if (cross_terms_) cross_terms_->prepare(from, step);
      for (int axis = 0; axis < block_.dimensions() && !cross_terms_; ++axis) {
        fill_ghosts(from, axis, SplitTime(time));
      }
      outcome.repairs += run_with_repairs({stage, state, from, time, stage.fraction * step.dt});
      if (!failed_.empty() && !outcome.broken) outcome.broken = failed_.front();
    }
    std::swap(state, result_);
    ghost_cells_.close_walls(state, SplitTime(step.time + step.dt));
    return outcome;
  }

 private:
  struct Work {
    const Stage& stage;
    const State& start;  ///< of the step
    const State& from;
    double time;
    double dt;
  };

  /// Repeats the stage, with more cells at first order each time, until no new cell fails.
  Index run_with_repairs(const Work& work) {
    std::vector<Index3> redone;
    for (is_repairing_ = false;; is_repairing_ = true) {
      failed_.clear();
      run(work);
      if (!scheme_.repairs) break;
      const std::size_t known = redone.size();
      for (const Index3& cell : failed_) {
        if (std::exchange(redone_.front()[cell], 1) == 0) redone.push_back(cell);
      }
      if (!block_.communicator().any(redone.size() > known)) break;
      halo_.exchange(redone_);
      mirror_about_end_nodes(block_, redone_.front());
    }
    for (const Index3& cell : redone) redone_.front()[cell] = 0;
    return static_cast<Index>(redone.size());
  }

  void run(const Work& work) {
    const int last = block_.dimensions() - 1;
    if (last > 0) store_outflow(work, last, block_.box(), result_, 0);
    for (Index k = 0; k < block_.count()[2]; ++k) {
      const Box plane = block_.box().with(2, k, k + 1);
      if (last == 2) store_outflow(work, 1, plane, plane_, -k * result_.front().layout().stride[2]);
      finish(work, plane);
    }
  }

  void compute_fluxes(const Work& work) {
    if (cross_terms_) cross_terms_->load_advanced();
    law_.load_pencil(pencil_, work.from);
    find_fluxes(work.stage.fluxes, pencil_.faces(), Geometry::Timing::instant);
    if (!is_repairing_) return;
    double* marks = pencil_.marks[1];
    pencil_.gather<1>({&redone_.front()}, [&](Index n, auto read) { store(marks + n, read(0)); });
    const auto [begin, end] = pencil_.cells(1);
    if (std::all_of(marks + begin, marks + end, [](double mark) { return mark == 0; })) return;
    // The flux is positive only for a step from the very state that it was computed from.
    if (work.stage.keep == 1) law_.load_pencil(pencil_, work.start);
    use_positive_flux(marks, pencil_.faces());
  }

  void store_outflow(const Work& work, int axis, const Box& box, State& target, Index shift) {
    std::vector<const Field*> upcoming = addresses_of(work.from);
    if (&target == &result_) upcoming = addresses_of(result_, upcoming);
    pencil_.aim(axis, work.dt);
    pencil_.traverse(box, upcoming, [&] {
      compute_fluxes(work);
      const double* ratio = pencil_.ratio;
      for (int row = 0; row < pencil_.components; ++row) {
        const double* flux = pencil_.flux[row];
        const double* remainder = scheme_.has_remainder ? pencil_.remainder[row] : nullptr;
        pencil_.scatter(target[law_.component(axis, row)], shift, [=](Index n) {
          const Pack outflow = load(flux + n) - load(flux + n - lanes);
          return load(ratio + n) * (remainder != nullptr ? outflow + load(remainder + n) : outflow);
        });
      }
    });
  }

  void finish(const Work& work, const Box& plane) {
    pencil_.aim(0, work.dt);
    std::vector<const Field*> upcoming = addresses_of(result_);
    if (&work.start != &work.from) upcoming = addresses_of(work.start, upcoming);
    pencil_.traverse(plane, upcoming, [&] {
      const auto [i, j, k] = pencil_.origin;
      if (source_ && i == 0) {
        source_->evaluate(cross_terms_ ? cross_terms_->midpoint() : work.from, work.time, j, k);
      }
      compute_fluxes(work);
      for (int c = 0; c < pencil_.components; ++c) {
        combine(work, c);
        pencil_.scatter(pencil_.lower[c], result_[c]);
      }
      double* marks = pencil_.marks[0];
      if (!law_.mark_inadmissible(pencil_, pencil_.lower, pencil_.cells(), marks)) return;
      for (Index n = pencil_.cells().begin; n < pencil_.cells().end; ++n) {
        if (marks[n] != 0) failed_.push_back(pencil_.cell_at(n));
      }
    });
  }

  /// Puts the stage's result for component `c` of a pencil along x in `lower`.
  void combine(const Work& work, int c) {
    const auto [i, j, k] = pencil_.origin;
    const auto [begin, end] = pencil_.cells();
    const int dimensions = block_.dimensions();
    const double keep = work.stage.keep;
    const double dt = work.dt;
    const double* flux = pencil_.flux[c] + begin;
    const double* remainder = scheme_.has_remainder ? pencil_.remainder[c] + begin : nullptr;
    const double* ratio = pencil_.ratio + begin;
    const double* start = work.start[c].row(j, k) + i;
    const double* from = work.from[c].row(j, k) + i;
    const double* along_last = result_[c].row(j, k) + i;
    const double* along_y = dimensions == 3 ? plane_[c].row(j, 0) + i : nullptr;
    const double* source = source_ ? source_->values(c) + i : nullptr;
    double* combined = pencil_.lower[c] + begin;
    for (Index n = 0; n < end - begin; n += lanes) {
      Pack outflow = load(flux + n) - load(flux + n - 1);
      if (remainder != nullptr) outflow += load(remainder + n);
      outflow *= load(ratio + n);
      if (dimensions == 2) outflow += load(along_last + n);
      if (dimensions == 3)
        outflow = symmetric_sum(outflow, load(along_y + n), load(along_last + n));
      if (source != nullptr) outflow -= dt * load(source + n);
      Pack base = load(start + n);
      if (keep != 1) base += (1 - keep) * (load(from + n) - base);
      store(combined + n, base - outflow);
    }
  }

  Halo halo_;
  std::optional<CrossTerms> cross_terms_;
  State result_;
  State previous_;  ///< the stage before's result
  State plane_;
  State redone_;  ///< 1 in the cells to take at first order; untouched memory until there are any
  std::vector<Index3> failed_;
  bool is_repairing_ = false;
};

}  // namespace

std::unique_ptr<Stepper> make_unsplit_stepper(const Block& block,
                                              const HyperbolicSettings& settings, Fault& fault) {
  return std::make_unique<UnsplitStepper>(block, settings, fault);
}

}  // namespace courant
