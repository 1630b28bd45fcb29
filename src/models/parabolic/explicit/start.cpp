#include "models/parabolic/explicit/start.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "base/runtime.hpp"
#include "models/parabolic/explicit/limit.hpp"
#include "models/parabolic/implicit/stage.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

/// u += factor·slope
void move_along(Vectors& u, double factor, const Vectors& slope) {
  for (std::size_t field = 0; field < u.size(); ++field) add_scaled(u[field], factor, slope[field]);
}

void euler_step(SemiDiscrete& system, double time, double dt, Vectors& u) {
  Vectors slope = allocate_vectors(system);
  system.rate(time, u, slope);
  move_along(u, dt, slope);
  system.constrain(time + dt, u);
}

/// The classical method of order four.
void runge_kutta_steps(SemiDiscrete& system, double time, double dt, int count, Vectors& u) {
  constexpr std::array nodes{0.0, 0.5, 0.5, 1.0};
  constexpr std::array weights{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  Vectors base = allocate_vectors(system);
  Vectors stage = allocate_vectors(system);
  Vectors slope = allocate_vectors(system);
  const double h = dt / count;
  for (int step = 0; step < count; ++step) {
    copy_vectors(u, base);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const double now = time + (step + nodes[n]) * h;
      copy_vectors(base, stage);
      if (n > 0) move_along(stage, nodes[n] * h, slope);
      system.constrain(now, stage);
      system.rate(now, stage, slope);
      move_along(u, weights[n] * h, slope);
    }
  }
  system.constrain(time + dt, u);
}

/// Alexander's (1977) L-stable method of order two.
void implicit_steps(SemiDiscrete& system, double time, double dt, Vectors& u,
                    const SolverChoice& solver) {
  constexpr int count = 8;
  constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
  use_petsc(system.block().communicator(), solver.linear.petsc);
  ImplicitStage stage(system, solver);
  Vectors base = allocate_vectors(system);
  Vectors change = allocate_vectors(system);
  const double h = dt / count;
  for (int step = 0; step < count; ++step) {
    copy_vectors(u, base);
    stage.solve(time + (step + gamma) * h, gamma * h, base, u);
    copy_vectors(u, change);
    move_along(change, -1, base);
    move_along(base, (1 - gamma) / gamma, change);
    stage.solve(time + (step + 1) * h, gamma * h, base, u);
  }
}

/// Runge–Kutta steps at the limit of forward Euler are stable, and at a 64th of it good to about
/// nine digits. The count lies between, as the size of the grid allows.
void accurate_step(SemiDiscrete& system, double time, double dt, Vectors& u,
                   const SolverChoice& solver) {
  constexpr double updates = 2e6;
  const Block& block = system.block();
  const double affordable = std::clamp(updates / block.grid().cell_count(), 4.0, 4096.0);
  StepLimit limit(system, StepLimit::Kind::maccormack);
  const double needed = dt / block.communicator().min(limit(time, u));
  if (needed > std::max(affordable, 64.0)) return implicit_steps(system, time, dt, u, solver);
  const double count = std::max({4.0, 2 * needed, std::min(64 * needed, affordable)});
  runge_kutta_steps(system, time, dt, static_cast<int>(std::ceil(count)), u);
}

}  // namespace

SchemeInfo::Option start_option() { return {"start", {"accurate", "explicit"}}; }

Start read_start(const SchemeRequest& request) {
  const auto [key, names] = start_option();
  return static_cast<Start>(request.table.get(key, names[0]).choice(names, key));
}

void first_step(Start start, SemiDiscrete& system, double time, double dt, Vectors& u,
                const SolverChoice& solver) {
  if (start == Start::forward_euler) return euler_step(system, time, dt, u);
  accurate_step(system, time, dt, u, solver);
}

void SlowdownWarning::check(const std::string& scheme, double dt,
                            const std::function<double(double)>& speed) {
  const auto is_accurate = [&](double step) { return std::abs(speed(step) - 1) <= 0.01; };
  if (std::exchange(is_checked_, true) || is_accurate(dt)) return;
  double good = 0;
  double bad = dt;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (good + bad) / 2;
    (is_accurate(middle) ? good : bad) = middle;
  }
  const double digit = std::pow(10.0, std::floor(std::log10(good)) - 1);
  warnings_.push_back(fmt::format(
      "{} is stable at dt = {:g} but not accurate: it {} the solution by about {:.0f} %; "
      "dt = {:.2g} or less keeps that within 1 %",
      in_quotes(scheme), dt, speed(dt) < 1 ? "slows" : "hastens", 100 * std::abs(speed(dt) - 1),
      std::floor(good / digit) * digit));
}

}  // namespace courant
