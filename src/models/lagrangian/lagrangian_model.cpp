// Von Neumann and Richtmyer (1950). In the mass coordinate m, with V = 1/ρ,
//
//     u_t = −(p + q)_m,   x_t = u,   V = x_m,   e_t = −(p + q) V_t
//
// Faces have u and x; cells have ρ, e, p and the viscous pressure q. The leapfrog step of u is
// taken in two halves, so that all is known at one time and the steps may differ. Each cell holds
// both its faces: then every value belongs to a point of the grid, and neighbours share only p + q.
#include "models/lagrangian/lagrangian_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grid/halo.hpp"
#include "input/sampler.hpp"
#include "models/common/fault.hpp"
#include "models/common/step_ahead.hpp"
#include "models/lagrangian/equation_of_state.hpp"

namespace courant {
namespace {

/// One number for each cell of a block, and for a ghost at each end.
struct CellRow : Field {
  explicit CellRow(const Block& block) : Field(Layout(block.count(), 1, 1)) {}

  double& operator()(Index i) { return data()[i]; }
  double operator()(Index i) const { return data()[i]; }
};

/// What the monotonized central limiter leaves out of a cell's value, given those on both sides.
double rough_part(const double* own) {
  const double sign = std::copysign(1.0, *own);
  const double below = sign * own[-1];
  const double above = sign * own[1];
  const double smooth = std::min({2 * below, 2 * above, (below + above) / 2, std::abs(*own)});
  return *own - sign * std::max(smooth, 0.0);
}

class LagrangianModel final : public TimeModel {
 public:
  LagrangianModel(const Block& block, LagrangianSettings settings)
      : block_(block), settings_(std::move(settings)) {
    for (const GasEnd& end : settings_.ends) {
      const Formula data = end.velocity.value_or(end.pressure.value_or(Formula{}));
      end_data_.emplace_back(std::vector{data.expr}, std::vector<Program::Input>{{"x"}, {"t"}}, 1);
    }
    for (Index i = 0; i < count_; ++i) first_width_(i) = axis().width(first_ + i);
  }

  void initialize() override {
    block_.communicator().agree([&] {
      sample(settings_.initial_density, density_);
      for (Index i = 0; i < count_; ++i) {
        if (density_(i) <= 0) throw unfit(settings_.initial_density, i, "; it must be positive");
        mass_(i) = density_(i) * first_width_(i);
      }
      find_initial_energy();
    });
    find_initial_velocity();
    drive_pistons(0);
  }

  double advance(const Step& step) override {
    share(mass_);
    accelerate(step.time, step.dt / 2);
    drive_pistons(step.time + step.dt / 2, step.dt / 2);
    move(step.dt);
    accelerate(step.time + step.dt, step.dt / 2);
    drive_pistons(step.time + step.dt);
    return step.dt;
  }

  void expect_step(double longest) override { longest_step_ = longest; }

  Survey survey(double time) override {
    find_pressure();
    Survey survey;
    survey.totals.assign(3, 0);
    for (Index i = 0; i < count_; ++i) {
      const double lower = velocity_[0](i);
      const double upper = velocity_[1](i);
      survey.totals[0] += mass_(i);
      survey.totals[1] += mass_(i) * (lower + upper) / 2;
      survey.totals[2] += mass_(i) * (energy_(i) + (lower * lower + upper * upper) / 4);
      survey.step_limit = std::min(survey.step_limit, step_limit(i, stretching(i)));
      if (survey.breakdown.empty()) survey.breakdown = diagnose(i);
    }
    for (const int end : {0, 1}) {
      if (has_end(end)) survey.step_limit = std::min(survey.step_limit, end_limit(end, time));
    }
    survey.step_limit = limit_at_rest(survey.step_limit, longest_step_);
    for (std::size_t field = 0; field < 4; ++field) {
      read(field, block_.box(), stress_.data());
      const auto [least, greatest] = std::minmax_element(stress_.data(), stress_.data() + count_);
      survey.minima.push_back(*least);
      survey.maxima.push_back(*greatest);
    }
    survey.fault = fault_.text();
    return survey;
  }

  void read(std::size_t field, const Box& box, double* out) const override {
    for (Index i = box.begin[0]; i < box.end[0]; ++i) {
      if (field == 0) *out++ = density_(i);
      if (field == 1) *out++ = (velocity_[0](i) + velocity_[1](i)) / 2;
      if (field == 2) *out++ = state_.pressure()[i];
      if (field == 3) *out++ = centre(i);
    }
  }

  std::vector<double> moved_corners() const override {
    std::vector<double> corners{face(0, 0)};
    for (Index i = 0; i < count_; ++i) corners.push_back(face(i, 1));
    return corners;
  }

  std::vector<StateField> state() override {
    return {{"mass", &mass_},
            {"energy", &energy_},
            {"viscous_pressure", &viscous_},
            {"lower_velocity", &velocity_.front()},
            {"upper_velocity", &velocity_.back()},
            {"lower_shift", &shift_.front()},
            {"upper_shift", &shift_.back()}};
  }

 private:
  const Axis& axis() const { return block_.grid().axes[0]; }
  double width(Index i) const { return first_width_(i) + (shift_[1](i) - shift_[0](i)); }
  double face(Index i, int end) const { return axis().edge(first_ + i + end) + shift_[end](i); }
  double centre(Index i) const {
    return axis().position(first_ + i) + (shift_[0](i) + shift_[1](i)) / 2;
  }
  Index end_cell(int end) const { return end == 0 ? 0 : count_ - 1; }
  bool has_end(int end) const { return block_.touches({0, end == 1}); }
  void share(Field& row) { halo_.exchange({&row, 1}); }

  static void sample(const Formula& formula, const Lattice& lattice, double* out) {
    Sampler sampler({formula}, lattice);
    sampler.evaluate(0, 0);
    sampler.require_finite();
    std::copy_n(sampler.values(0), lattice.box.count(0), out);
  }
  void sample(const Formula& formula, CellRow& row) const {
    sample(formula, Lattice(block_, block_.box()), row.data());
  }

  Error unfit(const Formula& formula, Index i, const std::string& reason) const {
    return bad_input(
        fmt::format("{} cannot be used at x = {:g}{}", formula.origin, centre(i), reason));
  }

  /// Newton's iteration for the e that gives the initial pressure.
  void find_initial_energy() {
    if (!settings_.initial_pressure) return;
    constexpr int most_iterations = 100;
    CellRow& wanted = stress_;
    sample(*settings_.initial_pressure, wanted);
    energy_.fill(settings_.pressure.expr.depends_on("e") ? 1 : 0);
    for (int iteration = 0;; ++iteration) {
      state_.evaluate(density_.data(), energy_.data());
      std::optional<Index> unsettled;
      for (Index i = 0; i < count_; ++i) {
        const double miss = wanted(i) - state_.pressure()[i];
        const double scale =
            std::abs(wanted(i)) + std::abs(density_(i) * state_.sound_squared()[i]);
        if (std::isfinite(miss) && std::abs(miss) <= 1e-14 * scale) continue;
        energy_(i) += miss / state_.slope()[i];
        unsettled = unsettled.value_or(i);
      }
      if (!unsettled) return;
      if (iteration < most_iterations) continue;
      throw unfit(*settings_.initial_pressure, *unsettled,
                  ": no e was found that gives it with " + settings_.pressure.origin);
    }
  }

  /// A face takes half the momentum of each of its cells, and an end the velocity that is there.
  void find_initial_velocity() {
    CellRow& given = stress_;
    block_.communicator().agree([&] {
      sample(settings_.initial_velocity, given);
      for (const int end : {0, 1}) {
        if (!has_end(end)) continue;
        const Index i = end_cell(end);
        Lattice at_end(block_, Box().with(0, i, i + 1));
        at_end.positions[0][0] = face(i, end);
        sample(settings_.initial_velocity, at_end, &velocity_[end](i));
      }
    });
    share(mass_);
    share(given);
    for (Index i = has_end(0) ? 1 : 0; i < (has_end(1) ? count_ : count_ + 1); ++i) {
      velocity_[0](i) = velocity_[1](i - 1) =
          (mass_(i - 1) * given(i - 1) + mass_(i) * given(i)) / (mass_(i - 1) + mass_(i));
    }
  }

  void find_pressure() {
    for (Index i = 0; i < count_; ++i) density_(i) = mass_(i) / width(i);
    state_.evaluate(density_.data(), energy_.data());
  }

  double end_value(int end, const Formula& formula, double x, double time) {
    Program& program = end_data_[end];
    program.set(0, x);
    program.set(1, time);
    program.run(1);
    const double value = *program.output(0);
    if (!std::isfinite(value)) {
      fault_.note(fmt::format("{} is {} at x = {:g}, t = {:g}", formula.origin, value, x, time));
    }
    return value;
  }

  /// What presses on an end of the gas.
  double outer_pressure(int end, double time) {
    const std::optional<Formula>& given = settings_.ends[end].pressure;
    const Index i = end_cell(end);
    return given ? end_value(end, *given, face(i, end), time) : state_.pressure()[i] + viscous_(i);
  }

  /// `lag` is how far the positions are behind `time`.
  void drive_pistons(double time, double lag = 0) {
    for (const int end : {0, 1}) {
      const std::optional<Formula>& given = settings_.ends[end].velocity;
      if (!given || !has_end(end)) continue;
      double& velocity = velocity_[end](end_cell(end));
      velocity = end_value(end, *given, face(end_cell(end), end) + lag * velocity, time);
    }
  }

  /// The ghost beyond an end has no mass.
  void accelerate(double time, double dt) {
    for (Index i = 0; i < count_; ++i) stress_(i) = state_.pressure()[i] + viscous_(i);
    share(stress_);
    if (has_end(0)) stress_(-1) = outer_pressure(0, time);
    if (has_end(1)) stress_(count_) = outer_pressure(1, time);
    const auto kick = [&](Index i) {
      return 2 * dt * (stress_(i - 1) - stress_(i)) / (mass_(i - 1) + mass_(i));
    };
    for (Index i = 0; i < count_; ++i) {
      velocity_[0](i) += kick(i);
      velocity_[1](i) += kick(i + 1);
    }
  }

  /// The work is done at the mean of the old and the new pressure. One Newton step finds the
  /// latter: exactly if it is linear in e, and otherwise to second order.
  void move(double dt) {
    if (settings_.linear_viscosity > 0) find_gradients();
    for (Index i = 0; i < count_; ++i) {
      const double old_width = width(i);
      const double linear = settings_.linear_viscosity > 0 ? linear_viscous_pressure(i, dt) : 0;
      for (const int end : {0, 1}) shift_[end](i) += dt * velocity_[end](i);
      const double squeeze = settings_.viscosity * std::min(stretching(i), 0.0);
      viscous_(i) = 2 * mass_(i) / (old_width + width(i)) * squeeze * squeeze + linear;
      stress_(i) = state_.pressure()[i] / 2 + viscous_(i);
    }
    find_pressure();
    for (Index i = 0; i < count_; ++i) {
      const double expansion = dt * stretching(i) / mass_(i);
      energy_(i) -= (stress_(i) + state_.pressure()[i] / 2) * expansion /
                    (1 + state_.slope()[i] * expansion / 2);
    }
    state_.evaluate(density_.data(), energy_.data());
  }

  double stretching(Index i) const { return velocity_[1](i) - velocity_[0](i); }

  void find_gradients() {
    for (Index i = 0; i < count_; ++i) gradient_(i) = stretching(i) / width(i);
    share(gradient_);
    if (has_end(0)) gradient_(-1) = gradient_(0);
    if (has_end(1)) gradient_(count_) = gradient_(count_ - 1);
  }

  /// −ρkΔu with k = bc, which stills the ringing of weak waves. It acts only on the part of Δu that
  /// the neighbours do not share (Christensen 1990), and k is at most half what the step can bear.
  double linear_viscous_pressure(Index i, double dt) const {
    const double sound = std::sqrt(std::max(state_.sound_squared()[i], 0.0));
    const double crossing = width(i) / dt;
    const double room = (crossing - sound * sound / crossing) / 2 - spreading(stretching(i));
    const double k = std::min(settings_.linear_viscosity * sound, room / 2);
    return k > 0 ? -density_(i) * k * width(i) * rough_part(&gradient_.data()[i]) : 0;
  }

  double spreading(double stretching) const {
    const double a = settings_.viscosity;
    return std::max(std::abs(stretching), -2 * a * a * stretching);
  }

  /// With k the speed at which viscosity spreads over a cell, (cΔt/Δx)² + 2kΔt/Δx ≤ 1. That speed
  /// is at least |Δu|, so that no cell turns over. A `jump` to the pressure outside counts as
  /// sound.
  double step_limit(Index i, double stretching, double jump = 0) const {
    const double k = spreading(stretching);
    const double sound_squared = state_.sound_squared()[i] + 4 * std::abs(jump) / density_(i);
    return width(i) / (k + std::sqrt(k * k + sound_squared));
  }

  /// That of the cell at an end, under the data of `time` and of the step to come.
  double end_limit(int end, double time) {
    const GasEnd& drive = settings_.ends[end];
    const Index i = end_cell(end);
    const auto limit_at = [&](double when) {
      if (drive.pressure) {
        return step_limit(i, stretching(i), outer_pressure(end, when) - state_.pressure()[i]);
      }
      if (!drive.velocity) return infinity;
      const double speed = end_value(end, *drive.velocity, face(i, end), when);
      return step_limit(i, (end == 0 ? -1 : 1) * (speed - velocity_[1 - end](i)));
    };
    const double limit = std::min(step_limit(i, stretching(i)), limit_at(time));
    if (!(limit > 0)) return limit;
    const Fault present = fault_;  // data that fail later are no fault yet
    const double foreseen =
        limit_ahead(limit, longest_step_, 0, [&](double step) { return limit_at(time + step); });
    fault_ = present;
    return foreseen;
  }

  /// Empty if all is well with the cell.
  std::string diagnose(Index i) const {
    const double sound_squared = state_.sound_squared()[i];
    if (width(i) > 0 && sound_squared >= 0 && std::isfinite(state_.pressure()[i])) return {};
    const std::string cell = "the cell that began at " + block_.grid().describe_point({first_ + i});
    if (!(width(i) > 0)) {
      return cell + " has turned over.\n  Take smaller steps, or raise scheme.viscosity.";
    }
    return fmt::format(
        "{} has no speed of sound: at rho = {:g}, e = {:g}, {} gives p = {:g}, c^2 = {:g}", cell,
        density_(i), energy_(i), settings_.pressure.origin, state_.pressure()[i], sound_squared);
  }

  const Block& block_;
  LagrangianSettings settings_;
  Index first_ = block_.offset()[0];
  Index count_ = block_.count()[0];
  Halo halo_{block_};
  EquationOfState state_{settings_.pressure.expr, count_};
  std::vector<Program> end_data_;
  Fault fault_;
  double longest_step_ = infinity;

  CellRow mass_{block_};
  CellRow energy_{block_};
  CellRow viscous_{block_};
  /// Of the lower and the upper face; the shift is from where it began.
  std::array<CellRow, 2> velocity_{CellRow(block_), CellRow(block_)};
  std::array<CellRow, 2> shift_{CellRow(block_), CellRow(block_)};

  CellRow first_width_{block_};
  CellRow density_{block_};
  CellRow gradient_{block_};  ///< of the velocity
  CellRow stress_{block_};    ///< p + q, or scratch
};

}  // namespace

std::unique_ptr<TimeModel> make_lagrangian_model(const Block& block,
                                                 const LagrangianSettings& settings) {
  return std::make_unique<LagrangianModel>(block, settings);
}

}  // namespace courant
