#include "run/forcing/schedule.hpp"

#include <fmt/format.h>

#include <set>

#include "base/error.hpp"

namespace courant {
namespace {

/// No step is cut below this part of the time: formulas that are singular somewhere, such as
/// sin(t)/t, have no bounds there.
constexpr double shortest_cut = 1e-14;
/// A run without an end is searched for switches up to this time.
constexpr double longest_run = 1e100;
constexpr Index most_parts = 100'000;

/// Adds those of `more` whose `key` is not yet `known`.
template <class Part, class Key>
void add_new(std::vector<Part>& parts, const std::vector<Part>& more, Key key,
             std::set<const ExprNode*>& known) {
  for (const Part& part : more) {
    if (known.insert(&std::invoke(key, part).node()).second) parts.push_back(part);
  }
}

/// A point source comes on all at once where it enters the grid, and goes off where it leaves.
void add_crossings_of_sides(const Grid& grid, TimeParts& parts) {
  for (const TimeParts::Front& front : parts.fronts) {
    for (int d = 0; d < grid.dimensions && front.is_delta; ++d) {
      for (const double end : {grid.axes[d].min(), grid.axes[d].max()}) {
        const Expr there = front.side.substitute({{grid.axes[d].name(), end}});
        if (there.variables() == std::set<std::string>{"t"}) parts.jumps.push_back(there);
      }
    }
  }
}

TimeParts time_parts_of(const Problem& problem) {
  const Grid& grid = problem.grid;
  Names coordinates;
  for (int d = 0; d < grid.dimensions; ++d) coordinates.push_back(grid.axes[d].name());
  TimeParts all;
  std::set<const ExprNode*> known;
  for (const auto& [formula, side] : problem.forcing) {
    if (!formula.expr.depends_on("t")) continue;
    Expr expr = formula.expr;
    if (side) {
      const Axis& axis = grid.axes[side->axis];
      expr = expr.substitute({{axis.name(), side->is_upper ? axis.max() : axis.min()}});
    }
    const TimeParts parts = time_parts(expr, coordinates);
    add_new(all.jumps, parts.jumps, std::identity(), known);
    add_new(all.kinks, parts.kinks, std::identity(), known);
    add_new(all.fronts, parts.fronts, &TimeParts::Front::side, known);
    add_new(all.terms, parts.terms, &TimeParts::Term::expr, known);
    add_new(all.tables, parts.tables, &TimeParts::Table::expr, known);
  }
  add_crossings_of_sides(grid, all);
  return all;
}

}  // namespace

ForcingSchedule::ForcingSchedule(const Problem& problem, Pace pace, std::optional<double> end)
    : ForcingSchedule(problem.grid, time_parts_of(problem), pace, end) {}

ForcingSchedule::ForcingSchedule(const Grid& grid, const TimeParts& parts, Pace pace,
                                 std::optional<double> end)
    : end_(end),
      jumps_(parts.jumps),
      kinks_(parts.kinks),
      tables_(parts.tables.begin(), parts.tables.end()) {
  for (const TimeParts::Term& term : parts.terms) signals_.emplace_back(grid, term, pace);
  for (const TimeParts::Front& front : parts.fronts) fronts_.emplace_back(grid, front);
  is_switched_ = next_landing(0) < end.value_or(infinity);
}

double ForcingSchedule::rounding_at(double time) const {
  // Near 0 it is no shorter than the shortest step, lest `if(t > 0, 1/sqrt(t), 0)` flood that one.
  return std::max(4 * machine_epsilon * time, end_ ? 1e-20 * *end_ : 1e-30);
}

/// Without an end, the horizon is a power of 16 that lies well ahead.
void ForcingSchedule::measure_up_to(double time) {
  const double horizon = end_ ? *end_ : std::exp2(4 * std::ceil(std::log2(time) / 4 + 1));
  if (std::exchange(horizon_, horizon) == horizon) return;
  for (TimeSignal& signal : signals_) signal.measure(horizon);
}

double ForcingSchedule::next_switch(double from) {
  if (from < unswitched_.lower || from >= unswitched_.upper) {
    const double last = end_.value_or(longest_run);
    const double jump = jumps_.next(from, last);
    unswitched_ = {from, std::min(jump, kinks_.next(from, std::min(jump, last)))};
  }
  return unswitched_.upper;
}

double ForcingSchedule::next_landing(double time) {
  const double from = time + rounding_at(time);
  double landing = next_switch(from);
  for (const TableRows& table : tables_) landing = std::min(landing, table.next(from));
  return landing;
}

double ForcingSchedule::resolving_step(double time, double wanted) {
  if (std::isinf(wanted) || (signals_.empty() && fronts_.empty())) return wanted;
  measure_up_to(time + wanted);
  const double from = time + rounding_at(time);
  const double last = std::max(from, next_landing(time) * (1 - 4 * machine_epsilon));
  const double shortest = std::max(shortest_cut * time, rounding_at(0));
  double step = wanted;
  while (step > shortest && !resolves({from, std::clamp(time + step, from, last)}, wanted,
                                      step < wanted || last < time + 0.99 * wanted)) {
    step /= 2;
  }
  return step;
}

bool ForcingSchedule::outruns(double wanted) const {
  return std::ranges::any_of(signals_,
                             [&](auto& signal) { return signal.is_too_fast_for(wanted); });
}

double ForcingSchedule::next_part(double time, double left, double whole) {
  const double landing = next_landing(time);
  const double gap = landing + rounding_at(landing) < time + left ? landing - time : left;
  return gap / std::max(1.0, std::ceil(gap / resolving_step(time, whole) - 1e-6));
}

void ForcingSchedule::check_parts(Index parts, double whole) {
  if (parts < most_parts) return;
  throw numerical_failure(fmt::format(
      "the sources, coefficients or boundary data change so fast that {} parts of dt = {:g} do not "
      "follow them.\n  Lower time.dt, or give their mean over time in their place.",
      most_parts, whole));
}

std::vector<TimeSample> ForcingSchedule::quadrature(double from, double to) {
  const double whole = to - from;
  if (whole == 0) return {};
  const auto is_smooth = [&](const TableRows& table) { return table.is_near_chord({from, to}); };
  if (next_switch(std::max(0.0, from - rounding_at(from))) > to + rounding_at(to) &&
      std::ranges::all_of(tables_, is_smooth) && resolving_step(from, whole) == whole) {
    return {};
  }
  std::vector<TimeSample> samples;
  for (double done = 0;;) {
    check_parts(std::ssize(samples), whole);
    const double part = next_part(from + done, whole - done, whole);
    samples.push_back({from + done + part / 2, part});
    if (part == whole - done) return samples;
    done += part;
  }
}

bool ForcingSchedule::resolves(const Interval& step, double wanted, bool is_cut) {
  const auto suits_signal = [&](TimeSignal& signal) {
    return !signal.is_too_fast_for(wanted) || signal.is_resolved_over(step);
  };
  // A front that keeps pace with the waves, at a Courant number of 1, cuts no step.
  const double most_cells = is_cut ? 0.4 : 1.25;
  const auto suits_front = [&](MovingFront& front) {
    return front.is_resolved_over(step, most_cells);
  };
  return std::ranges::all_of(signals_, suits_signal) && std::ranges::all_of(fronts_, suits_front);
}

bool ForcingSchedule::jumps_at(double time) {
  return jumps_.differ(std::max(0.0, time - rounding_at(time)), time + rounding_at(time));
}

double ForcingSchedule::after_jump(double time) {
  return jumps_at(time) ? time + rounding_at(time) : time;
}

void ForcingSchedule::keep_inside(Step& step, bool was_cut) {
  step.centres_data =
      was_cut || is_switched_ || std::ranges::any_of(signals_, &TimeSignal::is_pulse);
  const double start = after_jump(step.time);
  double end = step.time + step.dt;
  const bool ends_on_jump = jumps_at(end);
  if (start == step.time && !ends_on_jump) return;
  // A scheme's own sum of its stages' times may round upwards.
  if (ends_on_jump) end -= 1.5 * rounding_at(end);
  step.restarts = step.restarts || start != step.time;
  step.time = start;
  if (end > start) step.dt = end - start;
}

bool ForcingSchedule::is_settled(double time) {
  // With no end, the future is a billion times as long as the past.
  const Interval future{time + rounding_at(time), end_.value_or(1e9 * time)};
  if (future.is_empty()) return true;
  const auto is_over = [&](auto& part) { return part.is_settled(future); };
  return next_switch(future.lower) >= future.upper - rounding_at(future.upper) &&
         std::ranges::all_of(tables_, [&](auto& table) { return table.is_constant_from(time); }) &&
         std::ranges::all_of(fronts_, is_over) && std::ranges::all_of(signals_, is_over);
}

}  // namespace courant
