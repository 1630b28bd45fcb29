// Newton's method with continuation. The Reynolds number is raised on a coarse grid, where
// factorisations are cheap; each finer grid then starts from the last one's solution.
#include <fmt/format.h>

#include "models/flow/steady/newton_solve.hpp"
#include "models/flow/steady/steady_model.hpp"

namespace courant {
namespace {

constexpr double most_coarsest_nodes = 6e3;
/// Beyond these, one factorisation and then the many of a continuation are too dear.
constexpr double most_factored_nodes = 3e5;
constexpr double most_continued_nodes = 1e5;
constexpr Index most_steps_per_solve = 15;
/// More Krylov iterations to a step show that the cycle's coarsest grid misses the flow.
constexpr Index most_iterations_per_step = 15;
/// Of one Reynolds number to the one before.
constexpr double largest_ratio = 4;
constexpr double smallest_ratio = 1.05;
/// The true Reynolds numbers between which a first solution is sought from rest.
constexpr double highest_from_rest = 1e4;
constexpr double lowest_from_rest = 1e-4;

class NewtonFlow final : public SteadyFlowModel {
 public:
  NewtonFlow(const Block& block, const FlowSettings& settings, const SolverSettings& solver)
      : SteadyFlowModel(block, settings, solver), target_(settings.reynolds) {}

 private:
  using End = NewtonOutcome::End;

  void iterate() override {
    make_levels();
    for (current_ = 0; current_ < levels_.size(); ++current_) {
      steps_on_grid_ = 0;
      const bool has_start = current_ == 0 || reached_ == target_;
      if (has_start && solve_from_start()) continue;
      if (current_ > 0 && level().nodes() > most_continued_nodes) throw failure();
      continue_in_reynolds(has_start);
      if (reached_ < target_ && (is_finest() || is_out_of_steps())) throw failure();
    }
    FlowLevel& finest = *levels_.back();
    finest.load(finest.solution());
    finish(finest.equations());
    levels_.clear();
  }

  FlowLevel& level() const { return *levels_[current_]; }
  bool is_finest() const { return current_ + 1 == levels_.size(); }
  bool is_out_of_steps() const { return steps_on_grid_ >= solver_.max_iterations; }

  /// Leaves the initial state on the coarsest.
  void make_levels() {
    const auto make = [&](const Block& block) {
      return std::make_unique<FlowLevel>(block, flow_.settings(), flow_.mean_flow());
    };
    levels_.push_back(make(flow_.block()));
    scales_ = levels_[0]->equations().scales();
    start(levels_[0]->equations());
    levels_[0]->store(levels_[0]->solution());
    while (levels_[0]->nodes() > most_coarsest_nodes) {
      const std::optional<Block> block = coarser_flow_block(levels_[0]->block());
      if (!block) break;
      levels_.insert(levels_.begin(), make(*block));
      levels_[0]->equations().set_scales(scales_);
      levels_[1]->connect(*levels_[0]);
      levels_[1]->average_to(*levels_[0]);
    }
  }

  void interpolate() const {
    if (current_ == 0) return;
    petsc_check(
        MatMult(level().interpolation(), levels_[current_ - 1]->solution(), level().solution()));
  }

  /// At the case's Reynolds number. Wherever multigrid is slow, its coarsest grid is dropped.
  bool solve_from_start() {
    if (solver_.method == Method::direct) factored_ = current_;
    for (;; ++factored_) {
      interpolate();
      const NewtonOutcome outcome = attempt(target_);
      const bool can_drop =
          factored_ < current_ && levels_[factored_ + 1]->nodes() <= most_factored_nodes;
      if (outcome.end == End::linear_solver_stalled && can_drop) continue;
      if (outcome.linear_iterations > most_iterations_per_step * outcome.steps && can_drop) {
        ++factored_;
      }
      return outcome.end == End::converged;
    }
  }

  /// Goes as far as this grid allows, and leaves that solution. It sets out from where the coarser
  /// grid stopped, unless that has been tried, or else from rest.
  void continue_in_reynolds(bool has_tried_start) {
    factored_ = current_;
    const double start = has_tried_start ? 0 : reached_;
    reached_ = 0;
    if (start > 0) {
      interpolate();
      attempt(start);
    }
    const double unit = 1 / scales_.true_reynolds(1);
    for (double reynolds = std::min(target_ / largest_ratio, highest_from_rest * unit);
         reached_ == 0 && reynolds > lowest_from_rest * unit && !is_out_of_steps();
         reynolds /= largest_ratio) {
      petsc_check(VecSet(level().solution(), 0));
      attempt(reynolds);
    }
    if (reached_ > 0) raise_reynolds();
  }

  void raise_reynolds() {
    Owned<Vec> last_good;
    petsc_check(VecDuplicate(level().solution(), last_good.out()));
    double ratio = std::sqrt(largest_ratio);
    while (reached_ < target_ && ratio > smallest_ratio && !is_out_of_steps()) {
      petsc_check(VecCopy(level().solution(), last_good));
      const double reynolds = std::min(ratio * reached_, target_);
      if (attempt(reynolds).end == End::converged) {
        ratio = std::min(std::pow(ratio, 1.25), largest_ratio);
      } else {
        ratio = std::sqrt(reynolds / reached_);
        petsc_check(VecCopy(last_good, level().solution()));
      }
    }
  }

  NewtonOutcome attempt(double reynolds) {
    level().equations().set_reynolds(reynolds);
    const NewtonGoal goal{
        .is_final = is_finest() && reynolds == target_,
        .most_steps = std::min(most_steps_per_solve, solver_.max_iterations - steps_on_grid_),
        .options_prefix = is_finest() ? nullptr : "coarse_"};
    NewtonOutcome outcome = solve_by_newton(
        FlowLevels(levels_).subspan(factored_, current_ + 1 - factored_), solver_, goal);
    steps_on_grid_ += outcome.steps;
    tally_.nonlinear_iterations += outcome.steps;
    tally_.iterations += outcome.linear_iterations;
    tally_.residual = outcome.residual;
    tally_.method = "Newton's method, each step by " + outcome.method;
    if (outcome.end == End::converged) {
      reached_ = reynolds;
      reached_on_ = current_;
    }
    return outcome;
  }

  std::string cells_of(std::size_t number) const {
    const Grid& grid = levels_[number]->block().grid();
    return fmt::format("{} x {} cells", grid.axes[0].cells(), grid.axes[1].cells());
  }

  Error failure() const {
    const std::string progress =
        reached_ > 0 ? fmt::format("it got as far as Re = {:.4g} on {}",
                                   scales_.true_reynolds(reached_), cells_of(reached_on_))
                     : fmt::format("it solved no Reynolds number on {}", cells_of(current_));
    const std::string remedy =
        is_out_of_steps()
            ? fmt::format(
                  "It took all {} steps of solver.max_iterations on that grid; raise that. "
                  "Or the flow may have no steady state",
                  solver_.max_iterations)
            : "The flow may have no steady state";
    const std::string units = scales_.true_reynolds(1) == 1
                                  ? ""
                                  : fmt::format(" (for the speed {:.3g} and the length {:.3g})",
                                                scales_.speed, scales_.length);
    return numerical_failure(fmt::format(
        "Newton's method did not reach a steady state at Re = {:g}{}: {}.\n  {}, or need a finer "
        "grid.\n  Try a lower equation.reynolds, more cells near the walls, scheme.convection = "
        "\"upwind\", or a run with [time].",
        scales_.true_reynolds(target_), units, progress, remedy));
  }

  double target_;  ///< 1/ν, as are all Reynolds numbers here that are not called true
  FlowScales scales_;
  std::vector<std::unique_ptr<FlowLevel>> levels_;
  std::size_t current_ = 0;
  std::size_t factored_ = 0;  ///< the coarsest level of multigrid
  Index steps_on_grid_ = 0;
  double reached_ = 0;  ///< the Reynolds number of the latest solution
  std::size_t reached_on_ = 0;
};

}  // namespace

std::unique_ptr<SteadyModel> make_newton_flow(const Block& block, const FlowSettings& settings,
                                              const SolverSettings& solver) {
  return std::make_unique<NewtonFlow>(block, settings, solver);
}

}  // namespace courant
