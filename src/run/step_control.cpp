#include "run/step_control.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

namespace courant {
namespace {

/// How far a step that is meant to be at the limit may pass it by rounding.
constexpr double limit_slack = 1e-12;

}  // namespace

StepControl::StepControl(TimeSettings settings, std::string scheme)
    : settings_(std::move(settings)), scheme_(std::move(scheme)) {}

void StepControl::check_first(double limit) const {
  if (settings_.tolerance) return;
  if (limit == 0 && (is_forbidden(limit) || !settings_.dt)) {
    throw bad_input(
        fmt::format("{}: {} is unstable at any step on this problem.\n  Choose another scheme, or "
                    "give time.dt and set time.allow_unstable = true to watch it grow.",
                    settings_.place, in_quotes(scheme_)));
  }
  if (is_forbidden(limit)) {
    throw bad_input(
        fmt::format("{}: dt = {} is unstable for {} on this grid; the limit is {:.13g}.\n"
                    "  Lower it, or give time.cfl in its place.",
                    settings_.place, wanted(limit), in_quotes(scheme_), limit));
  }
  if (settings_.steps != 0 && std::isinf(wanted(limit))) {
    throw bad_input(fmt::format("{}: {}", settings_.place, no_limit()));
  }
}

Step StepControl::fit(const Clock& clock, double dt) const {
  const Step step = clock.next_step(settings_.has_even_steps ? clock.even_step(dt) : dt);
  const auto moment = [&] { return describe_moment(step.number + 1, step.time); };
  if (std::isinf(step.dt)) throw numerical_failure(fmt::format("{}: {}", moment(), no_limit()));
  if (!(step.time + step.dt > step.time)) {
    throw numerical_failure(
        fmt::format("{}: the step, dt = {:g}, is too small to advance the time; "
                    "the solution may be blowing up",
                    moment(), step.dt));
  }
  return step;
}

Step StepControl::follow(const Clock& clock, double proposal) const {
  Step step = fit(clock, proposal);
  step.tolerance = settings_.tolerance.value_or(0);
  return step;
}

Step StepControl::choose(const Clock& clock, double limit) {
  const Step step = fit(clock, wanted(limit));
  if (is_forbidden(limit) && !std::exchange(has_warned_, true)) {
    warning_ = fmt::format("{}: dt = {} is now beyond the stability limit, {:g}",
                           describe_moment(step.number + 1, step.time), wanted(limit), limit);
  }
  return step;
}

std::optional<std::string> StepControl::take_warning() { return std::exchange(warning_, {}); }

bool StepControl::is_forbidden(double limit) const {
  return !settings_.allow_unstable && wanted(limit) > limit * (1 + limit_slack);
}

std::string StepControl::no_limit() const {
  return fmt::format("{} has no stability limit here to take a fraction of; give time.dt",
                     in_quotes(scheme_));
}

}  // namespace courant
