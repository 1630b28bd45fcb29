#include "run/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace courant {
namespace {

/// Whether `a` and `b`, which came from times of the size of `time`, agree to 1e-9 of `interval`.
bool agree(double a, double b, double interval, double time) {
  const double rounding = 4 * machine_epsilon * time;
  return std::abs(a - b) <= 1e-9 * interval + rounding;
}

}  // namespace

Step Clock::next_step(double wanted) const {
  const double left = remaining();
  double dt = wanted;
  if (std::isinf(wanted) || !lands(wanted)) {
    if (left <= wanted) {
      dt = left;
    } else if (left < 1.5 * wanted) {
      dt = left / 2;
    }
  }
  return {.number = state_.steps, .time = state_.sum, .dt = dt, .restarts = state_.steps == 0};
}

double Clock::even_step(double wanted) const {
  const double left = remaining();
  if (std::isinf(left) || std::isinf(wanted)) return wanted;
  const bool fits = agree(std::round(left / wanted) * wanted, left, wanted, target());
  return fits ? wanted : left / std::ceil(left / wanted);
}

void Clock::advance(double dt) {
  const double aim = target();
  const bool landed = lands(dt);

  // Kahan (1965): the sum of any number of steps is right to one rounding.
  const double addend = dt + state_.carry;
  const double sum = state_.sum + addend;
  state_.carry = addend - (sum - state_.sum);
  state_.sum = sum;

  ++state_.steps;
  state_.time = landed ? aim : sum;
  at_output_time_ = landed && is_multiple_of_every(aim);
}

double Clock::target() const {
  const double end = end_.value_or(infinity);
  if (!every_) return end;
  const double intervals = state_.time / *every_;
  const double past =
      is_multiple_of_every(state_.time) ? std::round(intervals) : std::floor(intervals);
  const double next = (past + 1) * *every_;
  return agree(next, end, *every_, next) ? end : std::min(next, end);
}

bool Clock::lands(double dt) const {
  const double aim = target();
  return std::isfinite(aim) && agree(dt, remaining(), dt, aim);
}

bool Clock::is_multiple_of_every(double time) const {
  if (!every_) return false;
  return agree(std::round(time / *every_) * *every_, time, std::min(*every_, time), time);
}

std::string describe_moment(Index step, double time) {
  return fmt::format("step {}, t = {:g}", step, time);
}

}  // namespace courant
