// A step of ω: Adams–Bashforth for the convection and the source, whose mean over the step is N,
// and Crank–Nicolson for the diffusion. The change p is first extrapolated from the last step, on
// the sides too. What remains, ε, is zero on the sides and of the order of Δt², so that factoring
// its equation (Douglas and Kim 2001) needs no intermediate side data and costs no order:
//
//     (Mx + ½ Δt Ax/Re)(My + ½ Δt Ay/Re) ε = M (Δt N − p) − Δt L (ω + ½ p)/Re.
//
// One solve for ψ then gives the sides their true ω. A steady state has p = ε = 0, whatever Δt is.
#include "models/flow/unsteady/adi_model.hpp"

#include <fmt/format.h>

#include "base/runtime.hpp"
#include "linear/line_solver.hpp"
#include "models/common/unused_options.hpp"
#include "models/flow/means.hpp"
#include "models/flow/unsteady/history.hpp"
#include "models/flow/unsteady/step_limit.hpp"
#include "models/flow/zigzag.hpp"

namespace courant {
namespace {

Pack blend_levels(const LevelWeights& weights, const Field& present, const Field& older,
                  const Field& oldest, Index at) {
  return weights[0] * load(present.storage() + at) + weights[1] * load(older.storage() + at) +
         weights[2] * load(oldest.storage() + at);
}

class AdiFlow final : public FlowModel<TimeModel> {
 public:
  AdiFlow(const Block& block, const FlowSettings& settings, SolverSettings solver,
          MakeFlowDifferences make)
      : FlowModel(block, settings), solver_(std::move(solver)), make_differences_(make) {
    for (Field* field : {&older_psi_[0], &older_psi_[1], &older_omega_, &rates_[0], &rates_[1],
                         &rates_[2], &change_}) {
      *field = Field(flow_.layout());
    }
  }

  void set_up() override {
    const Block& block = flow_.block();
    use_petsc(block.communicator(), solver_.petsc);
    flow_.find_mean_flow();
    stream_.emplace(flow_, solver_);
    differences_ = make_differences_(flow_, *stream_);
    // Where M reads the source.
    const Box forced =
        differences_->traits().mass == 0 ? stream_->laplacian().unknowns : block.box();
    step_limit_.emplace(flow_, *differences_, change_, forced);
    if (flow_.settings().source.expr.is_zero()) return;
    source_.emplace(block, flow_.settings().source, forced);
    watches_source_ = is_doubly_periodic(block.grid());
  }

  void initialize() override {
    warnings_ = flow_.sample_initial();
    differences_->complete(0);
  }

  /// Also finds the present rate, for the next step.
  Survey survey(double time) override {
    surveyed_time_ = time;
    try {
      move_sides(time);
      if (source_) source_->set_time(time);
    } catch (const Error& error) {
      Survey seen = flow_.survey(time);
      seen.fault = error.what();
      return seen;
    }
    const double crossing_rate = differences_->convect(rates_[0]);
    const double strongest_source = add_source(time, rates_[0]);
    Survey seen = flow_.survey(time);
    seen.step_limit = (*step_limit_)(time, past_.last, crossing_rate, strongest_source);
    return seen;
  }

  double advance(const Step& step) override {
    if (watches_source_) warn_of_net_source(step.time);
    if (step.restarts && past_.last > 0) restart();
    const PastSteps past = past_.usable_for(step.dt);
    advance_vorticity(past, step.dt);
    extrapolate_psi(past.ahead(step.dt));
    move_sides(step.time + step.dt);
    differences_->complete(step.time + step.dt);
    rotate_levels(rates_[0], rates_[1], rates_[2]);
    past_ = {step.dt, past_.last};
    if (watches_zigzag_) warn_of_zigzag(step);
    unused_options_.check(*this, warnings_);
    return step.dt;
  }

  std::vector<StateField> state() override {
    return {{"psi", &flow_.psi()},     {"psi_1", &older_psi_[0]},  {"psi_2", &older_psi_[1]},
            {"omega", &flow_.omega()}, {"omega_1", &older_omega_}, {"rate_1", &rates_[1]},
            {"rate_2", &rates_[2]}};
  }
  std::vector<StateNumber> numbers() override {
    return {{"dt_1", &past_.last}, {"dt_2", &past_.before}};
  }
  std::optional<SolverTally> solver() const override { return stream_->tally(); }
  std::vector<std::string> take_warnings() override { return std::exchange(warnings_, {}); }

 private:
  void move_sides(double time) {
    if (has_sides_ && !flow_.sides().changes_in_time()) return;
    flow_.block().communicator().agree([&] { flow_.sides().set_time(time); });
    has_sides_ = true;
  }

  /// After a jump of the data. Sides that have jumped move the whole flow at once.
  void restart() {
    past_ = {};
    if (!flow_.sides().changes_in_time()) return;
    differences_->complete(surveyed_time_);
    differences_->convect(rates_[0]);
    add_source(surveyed_time_, rates_[0]);
  }

  /// Returns this rank's largest |s|.
  double add_source(double time, Field& rate) {
    if (!source_) return 0;
    source_->set_time(time);
    for_each_point(source_->box(), [&](const Index3& node) { rate[node] += (*source_)[node]; });
    return source_->strongest();
  }

  /// Once. A manufactured source may be nothing but rounding error, which need not cancel.
  void warn_of_net_source(double time) {
    constexpr double rounding = 1e-12;
    const Block& block = flow_.block();
    const Formula& source = flow_.settings().source;
    watches_source_ = source.expr.depends_on("t");
    const std::optional<double> net = net_source(block, *source_);
    if (!net) return;
    const auto squared = [&](const Index3& node) { return std::pow(flow_.omega()[node], 2); };
    if (std::abs(*net) <= rounding * integrate(block, block.box(), squared)) return;
    warnings_.push_back(fmt::format(
        "{} has the integral {:.3g}{}, but a doubly periodic box can hold no net vorticity; its "
        "mean is dropped",
        source.origin, *net, watches_source_ ? fmt::format(" at t = {:g}", time) : ""));
    watches_source_ = false;
  }

  /// Once. It looks now and then, since that costs about as much as a step.
  void warn_of_zigzag(const Step& step) {
    constexpr Index interval = 100;
    if ((step.number + 1) % interval != 0) return;
    const std::optional<std::string> warning = zigzag_warning(flow_);
    if (!warning) return;
    warnings_.push_back(fmt::format("at t = {:g}, {}", step.time + step.dt, *warning));
    watches_zigzag_ = false;
  }

  void advance_vorticity(const PastSteps& past, double dt) {
    Field& omega = flow_.omega();
    Field& midway = rates_[2];
    const LevelWeights weights = past.mean(dt);
    const double growth = past.last == 0 ? 0 : dt / past.last;
    for (Index at = 0, size = flow_.layout().size; at < size; at += lanes) {
      const Pack now = load(omega.storage() + at);
      const Pack guess = growth * (now - load(older_omega_.storage() + at));
      const Pack rate = blend_levels(weights, rates_[0], rates_[1], rates_[2], at);
      store(change_.storage() + at, dt * rate - guess);
      store(midway.storage() + at, now + 0.5 * guess);
      store(older_omega_.storage() + at, now + guess);
    }
    std::swap(omega, older_omega_);

    differences_->diffuse(change_, dt / flow_.settings().reynolds, midway);
    if (dt != factored_step_) factor_lines(dt);
    for (LineSolver& solver : line_solvers_) solver.solve(change_);
    add_scaled(omega, 1, change_);
    if (source_) {
      remove_large_periodic_mean(flow_.block(), omega);
    } else {
      remove_periodic_mean(flow_.block(), omega);
    }
  }

  void factor_lines(double dt) {
    const double weight = 0.5 * dt / flow_.settings().reynolds;
    line_solvers_.clear();
    for (int axis = 0; axis < 2; ++axis) {
      const double h = flow_.block().grid().axes[axis].smallest_spacing();
      line_solvers_.emplace_back(stream_->laplacian(), axis,
                                 weight - differences_->traits().mass * h * h,
                                 diagonal_with_walls(axis, weight));
    }
    factored_step_ = dt;
  }

  /// The lines expect a wall's ω to answer ε at the next node as it soon will through ψ. That
  /// changes only terms in Δt², and allows steps at least four times as long.
  Coefficient diagonal_with_walls(int axis, double weight) const {
    const Block& block = flow_.block();
    Coefficient diagonal(block.count(), {axis == 0, axis == 1, false});
    for_each_point(diagonal.stored(), [&](const Index3& node) { diagonal[node] = 1; });
    for (const Side side : {Side{axis, false}, Side{axis, true}}) {
      const std::optional<double> h = wall_spacing(flow_, side);
      if (!h || !block.touches(side)) continue;
      Index3 next{};
      next[axis] = side.is_upper ? block.count()[axis] - 2 : 1;
      diagonal[next] += differences_->traits().wall_gain * weight / (*h * *h);
    }
    return diagonal;
  }

  /// The solve then has little left to do.
  void extrapolate_psi(const LevelWeights& weights) {
    auto& [older, oldest] = older_psi_;
    for (Index at = 0, size = flow_.layout().size; at < size; at += lanes) {
      store(oldest.storage() + at, blend_levels(weights, flow_.psi(), older, oldest, at));
    }
    rotate_levels(flow_.psi(), older, oldest);
  }

  SolverSettings solver_;
  MakeFlowDifferences make_differences_;
  std::optional<StreamEquation> stream_;
  std::unique_ptr<FlowDifferences> differences_;
  std::optional<FlowStepLimit> step_limit_;
  std::optional<FlowSource> source_;
  bool watches_source_ = false;  ///< for a mean that the box cannot hold
  bool watches_zigzag_ = true;
  UnusedOptions unused_options_;
  bool has_sides_ = false;
  double surveyed_time_ = 0;
  std::vector<std::string> warnings_;

  PastSteps past_;
  std::array<Field, 2> older_psi_;
  Field older_omega_;
  /// s − convection, the newest first. A step uses the oldest as scratch once it has read it.
  std::array<Field, 3> rates_;
  Field change_;
  std::vector<LineSolver> line_solvers_;
  double factored_step_ = 0;
};

}  // namespace

std::unique_ptr<TimeModel> make_adi_flow(const Block& block, const FlowSettings& settings,
                                         const SolverSettings& solver, MakeFlowDifferences make) {
  return std::make_unique<AdiFlow>(block, settings, solver, make);
}

}  // namespace courant
