#include "models/parabolic/implicit/stepper.hpp"

#include <fmt/format.h>

#include <numbers>

#include "models/diffusion/nonlinear.hpp"
#include "models/parabolic/enthalpy.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

constexpr int most_halvings = 12;

bool has_changing_enthalpy(const SemiDiscrete& system, std::size_t field) {
  return system.enthalpy(field) != nullptr && system.enthalpy(field)->integral().changes();
}

}  // namespace

ImplicitStepper::ImplicitStepper(SemiDiscrete& system, const SolverChoice& choice)
    : system_(system), stage_(system, choice), base_(allocate_vectors(system)) {
  for (std::size_t field = 0; field < system.fields() && middle_.empty(); ++field) {
    if (has_changing_enthalpy(system, field)) middle_ = allocate_vectors(system);
  }
}

void ImplicitStepper::theta_step(double theta, double time, double dt, Vectors& u,
                                 bool centres_data) {
  const double margin = centres_data && theta != 0.5 ? dt / 2 : 0;
  system_.set_origin(time + margin, u);
  if (theta == 1) {
    copy_vectors(advanced(time, u), base_);
  } else {
    system_.advanced_rate(time + margin, u, base_);
    const double lead = (1 - theta) * dt;
    assign(
        base_, [=](const Pack& old, const Pack& slope) { return old + lead * slope; },
        advanced(time, u), base_);
  }
  stage_.solve(time + dt - margin, theta * dt, base_, u);
}

/// As a Runge–Kutta method with slopes k1, k2 and k3, and the embedded third-order formula of Hosea
/// and Shampine (1996). Both stages have the same tau, and so the same operator. The slopes are
/// kept as increments z = tau k, and the implicit ones come from their stages' equations.
void ImplicitStepper::tr_bdf2_step(double time, double dt, Vectors& u, Vectors* error) {
  constexpr double d = 1 - std::numbers::sqrt2 / 2;
  constexpr double w = std::numbers::sqrt2 / 4;
  const double tau = d * dt;
  if (slope_.empty()) slope_ = allocate_vectors(system_);

  system_.set_origin(time, u);
  system_.advanced_rate(time, u, slope_);
  assign(
      base_, [=](const Pack& old, const Pack& k1) { return old + tau * k1; }, advanced(time, u),
      slope_);
  stage_.solve(time + 2 * tau, tau, base_, u);

  const Vectors& first_stage = advanced(time + 2 * tau, u);
  if (error != nullptr) {
    copy_vectors(u, middle_);
    assign(
        *error,
        [=](const Pack& k1, const Pack& middle, const Pack& base) {
          return (1 - 4 * w) / 3 * dt * k1 + (middle - base) / (3 * d);
        },
        slope_, first_stage, base_);
    forgive_mirrored_rates(first_stage, tau, 4 * w / 3 * dt, *error);
  }
  assign(
      base_,
      [=](const Pack& k1, const Pack& middle, const Pack& base) {
        return base + (w * dt - tau) * k1 + w / d * (middle - base);
      },
      slope_, first_stage, base_);
  stage_.solve(time + dt, tau, base_, u);

  if (error == nullptr) return;
  assign(
      *error,
      [](const Pack& sum, const Pack& end, const Pack& base) {
        return sum - 2.0 / 3 * (end - base);
      },
      *error, advanced(time + dt, u), base_);
  if (!middle_.empty()) add_holding_error({time, time + 2 * tau, time + dt}, u, *error);
  stage_.filter(u, *error);
}

/// A point without capacity cannot follow its first rate, so the trapezoidal stage mirrors it. That
/// is no error of the step, whose last stage meets the point's equation, and no shorter step would
/// lessen it.
void ImplicitStepper::forgive_mirrored_rates(const Vectors& gain, double tau, double weight,
                                             Vectors& error) const {
  constexpr double little = 1e-3;
  for (std::size_t field = 0; field < error.size(); ++field) {
    if (system_.enthalpy(field) == nullptr) continue;
    for_each_point(system_.discretization(field).unknowns(), [&](const Index3& p) {
      const double rate = slope_[field][p];
      if (std::abs(gain[field][p]) < little * tau * std::abs(rate))
        error[field][p] += weight * rate;
    });
  }
}

void ImplicitStepper::add_holding_error(const std::array<double, 3>& times, const Vectors& u,
                                        Vectors& error) {
  const auto add_gain = [&](double sign, double time, const Vectors& to) {
    const Vectors& gain = advanced(time, to);
    for (std::size_t field = 0; field < u.size(); ++field) {
      if (has_changing_enthalpy(system_, field)) add_scaled(error[field], sign, gain[field]);
    }
  };
  add_gain(-1, times[2], u);
  add_gain(1, times[1], middle_);
  copy_vectors(system_.origin(), slope_);
  system_.set_origin(times[1], middle_);
  add_gain(1, times[2], u);
  system_.set_origin(times[0], slope_);
}

void ImplicitStepper::keep(const Vectors& u) {
  if (kept_.empty()) kept_ = allocate_vectors(system_);
  copy_vectors(u, kept_);
}

std::optional<Error> ImplicitStepper::attempt(const Method& method, double time, double dt,
                                              Vectors& u) {
  if (!system_.is_linear()) keep(u);
  try {
    method(time, dt, u);
  } catch (const Error& error) {
    if (system_.is_linear() || error.status() != ExitStatus::numerical_failure) throw;
    copy_vectors(kept_, u);
    return error;
  }
  return std::nullopt;
}

void ImplicitStepper::insist(const Method& method, const Method& in_parts, double time, double dt,
                             Vectors& u) {
  const std::optional<Error> failure = attempt(method, time, dt, u);
  if (!failure) return;
  halve(in_parts, time, dt, u, 1);
  if (std::exchange(has_warned_, true)) return;
  warnings_.push_back(fmt::format(
      "the step from t = {:g} was taken in parts, as any later one that fails will be, because {}",
      time, gist_of(*failure)));
}

void ImplicitStepper::halve(const Method& method, double time, double dt, Vectors& u, int depth) {
  for (const double from : {time, time + dt / 2}) {
    const std::optional<Error> failure = attempt(method, from, dt / 2, u);
    if (!failure) continue;
    if (depth == most_halvings) throw failure_at_any_step(*failure, dt / 2);
    halve(method, from, dt / 2, u, depth + 1);
  }
}

Error failure_at_any_step(const Error& cause, double dt, bool may_have_grown) {
  const std::string text = cause.what();
  const bool is_solver = text.starts_with("the nonlinear solver");
  const std::string advice = fmt::format(
      " The solution may be {} or leaving the range of a formula;\n  check the source and the "
      "coefficients, or try another solver.nonlinear.",
      may_have_grown ? "blowing up" : "meeting a jump or a pole,");
  return numerical_failure(fmt::format("{}\n  Smaller steps, down to dt = {:.3g}, did not help.{}",
                                       is_solver ? gist_of(cause) + '.' : text, dt,
                                       is_solver ? advice : ""));
}

}  // namespace courant
