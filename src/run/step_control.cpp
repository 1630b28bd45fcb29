#include "run/step_control.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace courant {
namespace {

/// How far a step that is meant to be at the limit may pass it by rounding.
constexpr double limit_slack = 1e-12;
/// Each abrupt change of the step may amplify a leapfrog's shortest waves by a tenth.
constexpr int most_jolts = 40;
/// The pace is judged over so many steps, which is more than a passing event takes.
constexpr Index stretch_steps = 1000;

Pace pace_of(const TimeSettings& settings) {
  if (settings.dt) return Pace::fixed;
  return settings.tolerance ? Pace::error_control : Pace::stability;
}

/// The next step, of up to `dt`, towards a landing that is `gap` ahead. It leaves no sliver.
double approach(double gap, double dt, bool is_even, double rounding) {
  if (std::abs(gap - dt) <= rounding / 2) return dt;
  if (gap <= dt) return gap;
  if (is_even) return gap / std::ceil(gap / dt - 1e-13);
  return gap < 1.5 * dt ? gap / 2 : dt;
}

}  // namespace

StepControl::StepControl(TimeSettings settings, const Problem& problem)
    : settings_(std::move(settings)),
      scheme_(problem.scheme),
      averages_data_(problem.averages_data),
      schedule_(problem, pace_of(settings_), settings_.end) {}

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
  Step step = clock.next_step(dt);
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

StepControl::Choice StepControl::choose(const Clock& clock, double limit) {
  const double plain = settings_.has_even_steps ? clock.even_step(wanted(limit)) : wanted(limit);
  const bool follows = !settings_.dt && !averages_data_;
  const double dt = follows ? following_data(clock, plain) : plain;
  Step step = fit(clock, dt);
  if (!settings_.tolerance && is_forbidden(limit)) {
    warn_once(has_warned_of_limit_,
              fmt::format("{}: dt = {} is now beyond the stability limit, {:g}",
                          describe_moment(step.number + 1, step.time), wanted(limit), limit));
  }
  step.tolerance = settings_.tolerance.value_or(0);
  if (averages_data_) {
    step.quadrature = [this](double from, double to) { return schedule_.quadrature(from, to); };
  }
  return follows ? inside_jumps(step, plain, dt < plain) : Choice{step.dt, step};
}

double StepControl::following_data(const Clock& clock, double dt) {
  const double time = clock.state().sum;
  const double longest = std::min(dt, 2 * clock.remaining());
  const double resolving = schedule_.resolving_step(time, longest);
  if (resolving < longest) dt = resolving;
  const double landing = schedule_.next_landing(time);
  const double rounding = schedule_.rounding_at(landing);
  if (landing + rounding >= time + clock.remaining()) return dt;
  return approach(landing - time, dt, settings_.has_even_steps, rounding);
}

StepControl::Choice StepControl::choose_part(const Step& whole, Index parts, double done) {
  if (averages_data_) return {whole.dt, whole};
  ForcingSchedule::check_parts(parts, whole.dt);
  Step step = whole;
  step.time += done;
  step.restarts = whole.restarts && parts == 0;
  step.dt = schedule_.next_part(step.time, whole.dt - done, whole.dt);
  if (step.dt < whole.dt) {
    warn_once(has_warned_of_parts_,
              fmt::format("{}: the data change within dt = {:g}; such steps are taken in parts",
                          describe_moment(whole.number + 1, whole.time), whole.dt));
  }
  return inside_jumps(step, whole.dt, step.dt < whole.dt);
}

StepControl::Choice StepControl::inside_jumps(const Step& step, double plain, bool is_cut) {
  Choice choice{step.dt, step};
  schedule_.keep_inside(choice.step, is_cut || schedule_.outruns(plain));
  follows_data_ = follows_data_ || is_cut;
  const double ratio = std::exchange(last_dt_, step.dt) / step.dt;
  if (settings_.has_even_steps && is_cut && std::abs(ratio - 1) > 0.1 && ++jolts_ == most_jolts) {
    warnings_.push_back(fmt::format(
        "{}: the data keep cutting steps short, which makes {} unstable in the long run.\n"
        "  Choose another scheme.",
        describe_moment(step.number + 1, step.time), in_quotes(scheme_)));
  }
  return choice;
}

double StepControl::longest_step(double time) {
  const double landing = averages_data_ ? infinity : schedule_.next_landing(time);
  const double stop = std::min(landing, settings_.end.value_or(infinity));
  return stop > time ? std::min(stop - time, settings_.max_dt) : settings_.max_dt;
}

void StepControl::watch(const Clock& clock) {
  const Clock::State& now = clock.state();
  if (!stretch_start_) {
    stretch_start_ = now;
    best_pace_ = now.sum / static_cast<double>(now.steps);
  }
  if (now.steps < stretch_start_->steps + stretch_steps) return;
  const double pace = (now.sum - stretch_start_->sum) / stretch_steps;
  stretch_start_ = now;
  best_pace_ = std::max(best_pace_, pace);
  const bool has_collapsed = !std::exchange(follows_data_, false) && pace < best_pace_ / 1000;
  const double steps_left = (settings_.end.value_or(infinity) - now.sum) / pace;
  const bool is_endless = settings_.must_reach_end() && steps_left > 1e10;
  if (settings_.dt || !(is_endless || (has_collapsed && steps_left > 100 * stretch_steps))) return;
  warn_once(has_warned_of_pace_,
            fmt::format(
                "{}: the step {} {:.3g}{}{}.\n  {}", describe_moment(now.steps, now.time),
                has_collapsed ? "has collapsed to" : "is only", pace,
                has_collapsed ? fmt::format(" from {:.3g}", best_pace_) : "",
                settings_.end ? fmt::format(", so time.end is {:.2g} steps away", steps_left) : "",
                has_collapsed ? "Look for a runaway in the extremes of history.csv."
                              : "Check the units of the case."));
}

void StepControl::warn_once(bool& has_warned, std::string warning) {
  if (!std::exchange(has_warned, true)) warnings_.push_back(std::move(warning));
}

std::vector<std::string> StepControl::take_warnings() { return std::exchange(warnings_, {}); }

double StepControl::wanted(double limit) const {
  const double step = settings_.dt.value_or(settings_.tolerance ? limit : settings_.cfl * limit);
  return std::min(step, settings_.max_dt);
}

bool StepControl::is_forbidden(double limit) const {
  return !settings_.allow_unstable && wanted(limit) > limit * (1 + limit_slack);
}

std::string StepControl::no_limit() const {
  return fmt::format("{} has no stability limit here to take a fraction of; give time.dt",
                     in_quotes(scheme_));
}

}  // namespace courant
