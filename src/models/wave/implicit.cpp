// The weights ¼, ½, ¼ on three levels are the trapezoidal rule on u and v = u_t (Newmark 1959).
// In that form the steps may differ, and the first needs no scheme of its own:
//
//     (4m/τ² + 2d/τ + A) δ = r(t, u) + r(t + τ, u) + 4m v/τ,   u⁺ = u + δ,   v⁺ = 2δ/τ − v
//
// with r = b − A u. The left side is taken at mid-step, and has the slope of a source that uses u.
#include "models/diffusion/field_view.hpp"
#include "models/diffusion/nonlinear.hpp"
#include "models/parabolic/vectors.hpp"
#include "models/wave/damping.hpp"
#include "models/wave/schemes.hpp"

namespace courant {
namespace {

/// a += factor·d
void add_damping(Stencil& a, double factor, const std::vector<Damping::Point>& points) {
  Coefficient sum(a.layout.count, {true, a.dimensions() > 1, a.dimensions() > 2});
  for_each_point(a.unknowns, [&](const Index3& point) { sum[point] = a.reaction[point]; });
  for (const Damping::Point& point : points) sum[point.at] += factor * point.value;
  a.reaction = std::move(sum);
}

class ImplicitWave final : public TimeScheme {
 public:
  ImplicitWave(SemiDiscrete& system, const WaveTerms& wave, SolverChoice choice)
      : system_(system),
        choice_(std::move(choice)),
        initial_velocity_(wave.initial_velocity),
        damping_(system.block(), wave.absorption),
        velocity_(allocate_vectors(system)),
        right_side_(allocate_vectors(system)),
        change_(allocate_vectors(system)) {}

  void start(const Vectors& /*u*/) override {
    system_.block().communicator().agree([&] {
      sample_unknowns(system_.block(), system_.discretization(0), initial_velocity_, velocity_[0]);
    });
  }

  double advance(Vectors& u, const Step& step) override {
    fill_right_side(u, step);
    if (needs_new_solver(step.dt)) set_up_solver(u, step.time + step.dt / 2, step.dt);
    solve();
    add_scaled(u[0], 1, change_[0]);
    const Pack rate(2 / step.dt);
    assign(
        velocity_, [&](const Pack& v, const Pack& change) { return rate * change - v; }, velocity_,
        change_);
    return step.dt;
  }

  std::vector<StateField> memory() override { return {{"velocity", velocity_.data()}}; }
  std::optional<SolverTally> solver() const override { return tally_; }

 private:
  void fill_right_side(const Vectors& u, const Step& step) {
    system_.residual(step.time, u, right_side_);
    system_.residual(step.time + step.dt, u, change_);
    double* const sum = right_side_[0].data();
    const double* const later = change_[0].data();
    const double* const v = velocity_[0].data();
    const Pack rate(4 / step.dt);
    for_each_pack_of(system_.block(), system_.capacity(0, step.time + step.dt / 2, u), u[0],
                     [&](Index at, const Pack& m, const Mask& is_owned) {
                       const Pack inertia = select(is_owned, rate * m * load(v + at), Pack(0));
                       store(sum + at, load(sum + at) + load(later + at) + inertia);
                     });
  }

  bool needs_new_solver(double dt) const {
    return dt != solver_dt_ || !system_.is_linear() || !system_.has_constant_operator() ||
           has_learnt(*solver_, choice_.linear, fresh_description_);
  }

  void set_up_solver(const Vectors& u, double time, double dt) {
    solver_.reset();
    const double tau = dt * dt / 4;
    const auto slope = system_.is_linear() ? Linearization::frozen : Linearization::newton;
    matrix_.emplace(Linearized{nullptr, system_.shifted_stencil(0, time, u, tau, slope),
                               system_.shifted_rediscretization(0, time, u, tau, slope)});
    if (damping_.exists()) {
      add_damping(matrix_->stencil, 2 / dt, damping_.points(time));
      matrix_->coarse.stencil = [this, undamped = matrix_->coarse.stencil, time, dt](
                                    const Block& block, const Field* state) {
        Stencil a = undamped(block, state);
        add_damping(a, 2 / dt, damping_.points_on(block, time));
        return a;
      };
    }
    solver_ = make_linear_solver(*matrix_, choice_);
    solver_dt_ = dt;
    fresh_description_ = solver_->description();
  }

  void solve() {
    change_[0].fill(0);
    const SolveReport report = solver_->solve(right_side_[0], change_[0], choice_.linear.tolerance);
    tally_.iterations += report.iterations;
    tally_.residual = report.residual;
    tally_.method = solver_->description();
    if (!report.converged) throw not_converged(choice_.linear, tally_.method, report);
  }

  SemiDiscrete& system_;
  SolverChoice choice_;
  Formula initial_velocity_;
  Damping damping_;
  Vectors velocity_;
  Vectors right_side_;
  Vectors change_;

  std::optional<Linearized> matrix_;
  std::unique_ptr<LinearSolver> solver_;
  double solver_dt_ = 0;
  std::string fresh_description_;
  SolverTally tally_;
};

}  // namespace

std::unique_ptr<TimeScheme> make_implicit_wave(SemiDiscrete& system, const WaveTerms& wave,
                                               const SolverChoice& choice) {
  return std::make_unique<ImplicitWave>(system, wave, choice);
}

}  // namespace courant
