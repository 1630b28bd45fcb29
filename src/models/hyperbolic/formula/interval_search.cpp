#include "models/hyperbolic/formula/interval_search.hpp"

#include <algorithm>
#include <cmath>

namespace courant {
namespace {

// The inputs are the three coordinates, t and the state.
constexpr std::size_t search_time_input = 3;
constexpr std::size_t search_state_input = 4;

Program compile_search(const Grid& grid, const Expr& flux, const std::string& field,
                       Index capacity) {
  std::vector<Program::Input> inputs{{}, {}, {}, {"t"}, {field, true}};
  for (int d = 0; d < grid.dimensions; ++d) inputs[d].name = grid.axes[d].name();
  const Expr speed = flux.derivative(field);
  return {{flux, speed, speed.derivative(field)}, inputs, capacity};
}

}  // namespace

IntervalSearch::IntervalSearch(const Grid& grid, const Expr& flux, const std::string& field)
    : program_(compile_search(grid, flux, field, samples)) {}

void IntervalSearch::move_to(const Position& position, double time) {
  for (std::size_t d = 0; d < position.size(); ++d) program_.set(d, position[d]);
  program_.set(search_time_input, time);
}

void IntervalSearch::sample(double from, double to) {
  const double step = (to - from) / (samples - 1);
  for (int n = 0; n < samples; ++n) states_[n] = from + n * step;
  states_.back() = to;
  program_.set_row(search_state_input, states_.data());
  program_.run(samples);
}

IntervalSearch::Point IntervalSearch::point(Index n) const {
  return {states_[n], program_.output(flux_output)[n], program_.output(speed_output)[n]};
}

IntervalSearch::Point IntervalSearch::narrow_down(Output output, double level, double from,
                                                  double to) {
  constexpr int rounds = 8;  // each gains a digit and a half
  Index n = 0;
  for (int round = 0; round < rounds; ++round) {
    sample(from, to);
    const double* values = program_.output(output);
    n = 1;
    while (n < samples - 1 && (values[n] < level) == (values[0] < level)) ++n;
    from = states_[n - 1];
    to = states_[n];
  }
  return point(n);
}

void IntervalSearch::find_crossings(Output output, double level) {
  const Row states = states_;
  Row values{};
  std::copy_n(program_.output(output), samples, values.begin());
  const Point last = point(samples - 1);
  points_ = {point(0)};
  for (Index n = 1; n < samples; ++n) {
    if ((values[n - 1] < level) == (values[n] < level)) continue;
    points_.push_back(narrow_down(output, level, states[n - 1], states[n]));
  }
  points_.push_back(last);
}

const std::vector<IntervalSearch::Point>& IntervalSearch::turning_points(double from, double to,
                                                                         double speed) {
  sample(from, to);
  find_crossings(speed_output, speed);
  return points_;
}

std::array<double, 2> IntervalSearch::speed_range(double from, double to) {
  sample(from, to);
  // The samples count too, as f″ shows nothing of a kink.
  const double* speeds = program_.output(speed_output);
  std::array range{*std::min_element(speeds, speeds + samples),
                   *std::max_element(speeds, speeds + samples)};
  find_crossings(curvature_output, 0);
  for (const Point& inflection : points_) {
    range = {std::min(range[0], inflection.speed), std::max(range[1], inflection.speed)};
  }
  return range;
}

bool IntervalSearch::is_convex(double from, double to) {
  sample(from, to);
  const double* speeds = program_.output(speed_output);
  double variation = 0;
  for (Index n = 1; n < samples; ++n) variation += std::abs(speeds[n] - speeds[n - 1]);
  const double rounding = 1e-12 * (std::abs(speeds[0]) + std::abs(speeds[samples - 1]));
  return variation <= std::abs(speeds[samples - 1] - speeds[0]) + rounding;
}

}  // namespace courant
