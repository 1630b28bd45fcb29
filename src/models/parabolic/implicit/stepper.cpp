#include "models/parabolic/implicit/stepper.hpp"

#include <fmt/core.h>

#include <numbers>

#include "models/diffusion/nonlinear.hpp"
#include "models/parabolic/vectors.hpp"

namespace courant {
namespace {

constexpr int most_halvings = 12;

}  // namespace

ImplicitStepper::ImplicitStepper(SemiDiscrete& system, const SolverChoice& choice)
    : system_(system), stage_(system, choice), base_(allocate_vectors(system)) {}

void ImplicitStepper::theta_step(double theta, double time, double dt, Vectors& u) {
  if (theta == 1) {
    copy_vectors(u, base_);
  } else {
    system_.rate(time, u, base_);
    const double lead = (1 - theta) * dt;
    assign(
        base_, [=](const Pack& old, const Pack& slope) { return old + lead * slope; }, u, base_);
  }
  stage_.solve(time + dt, theta * dt, base_, u);
}

/// As a Runge–Kutta method with slopes k1, k2 and k3, and the embedded third-order formula of Hosea
/// and Shampine (1996). Both stages have the same tau, and so the same operator. The slopes are
/// kept as increments z = tau k, and the implicit ones come from their stages' equations.
void ImplicitStepper::tr_bdf2_step(double time, double dt, Vectors& u, Vectors* error) {
  constexpr double d = 1 - std::numbers::sqrt2 / 2;
  constexpr double w = std::numbers::sqrt2 / 4;
  const double tau = d * dt;
  if (slope_.empty()) slope_ = allocate_vectors(system_);

  system_.rate(time, u, slope_);
  assign(
      base_, [=](const Pack& old, const Pack& k1) { return old + tau * k1; }, u, slope_);
  stage_.solve(time + 2 * tau, tau, base_, u);

  if (error != nullptr) {
    assign(
        *error,
        [=](const Pack& k1, const Pack& middle, const Pack& base) {
          return (1 - 4 * w) / 3 * dt * k1 + (middle - base) / (3 * d);
        },
        slope_, u, base_);
  }
  assign(
      base_,
      [=](const Pack& k1, const Pack& middle, const Pack& base) {
        return base + (w * dt - tau) * k1 + w / d * (middle - base);
      },
      slope_, u, base_);
  stage_.solve(time + dt, tau, base_, u);

  if (error == nullptr) return;
  assign(
      *error,
      [](const Pack& sum, const Pack& end, const Pack& base) {
        return sum - 2.0 / 3 * (end - base);
      },
      *error, u, base_);
  stage_.filter(u, *error);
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

Error failure_at_any_step(const Error& cause, double dt) {
  const std::string text = cause.what();
  const bool is_solver = text.starts_with("the nonlinear solver");
  return numerical_failure(fmt::format(
      "{}\n  Smaller steps, down to dt = {:.3g}, did not help.{}",
      is_solver ? gist_of(cause) + '.' : text, dt,
      is_solver ? " The solution may be blowing up or leaving the range of a formula;\n  check "
                  "the source and the coefficients, or try another solver.nonlinear."
                : ""));
}

}  // namespace courant
