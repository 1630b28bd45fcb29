// Every part of a cycle is the same again two points further on. So the points have 2^d colours,
// and a part acts on the wave exp(iθ·p), with an amplitude for each colour, as a small matrix.
#include "study/analysis/two_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "study/analysis/roots.hpp"

namespace courant {
namespace {

int colour_of(const Index3& point) {
  return static_cast<int>(point[0] % 2 + 2 * (point[1] % 2) + 4 * (point[2] % 2));
}

Index3 first_of_colour(int colour) { return {colour % 2, colour / 2 % 2, colour / 4}; }

/// What `change` makes of an impulse of each colour.
std::vector<Field> colour_responses(const Stencil& a, const std::function<void(Field&)>& change) {
  std::vector<Field> responses;
  for (int colour = 0; colour < 1 << a.dimensions(); ++colour) {
    Field& error = responses.emplace_back(a.make_vector());
    error[first_of_colour(colour)] = 1;
    change(error);
  }
  return responses;
}

/// For the wave with `turns` periods along each axis of the grid.
ComplexValues colour_symbol(const std::vector<Field>& responses, const Index3& turns) {
  const Layout& layout = responses.front().layout();
  std::array<ComplexValues, 3> waves;
  for (int axis = 0; axis < 3; ++axis) {
    const auto points = static_cast<double>(layout.count[axis]);
    for (Index i = 0; i < layout.count[axis]; ++i) {
      waves[axis].push_back(
          std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(turns[axis] * i) / points));
    }
  }
  const auto wave = [&](const Index3& p) {
    return waves[0][p[0]] * waves[1][p[1]] * waves[2][p[2]];
  };
  const int colours = static_cast<int>(responses.size());
  ComplexValues symbol(responses.size() * responses.size());
  for_each_point(layout.box(), [&](const Index3& point) {
    const Complex back = std::conj(wave(point));
    for (int from = 0; from < colours; ++from) {
      symbol[colour_of(point) * colours + from] += responses[from][point] * back;
    }
  });
  for (int entry = 0; entry < colours * colours; ++entry) {
    symbol[entry] *= wave(first_of_colour(entry % colours));
  }
  return symbol;
}

/// Follows `symbol` by an ideal coarse grid, which removes the waves that it can hold: the mean
/// over the colours that differ only in the bits of `coarsened_axes`.
ComplexValues without_long_waves(const ComplexValues& symbol, int colours, int coarsened_axes) {
  ComplexValues left = symbol;
  for (int entry = 0; entry < colours * colours; ++entry) {
    Complex sum = 0;
    double count = 0;
    for (int other = 0; other < colours; ++other) {
      if (((other ^ entry / colours) & ~coarsened_axes) != 0) continue;
      sum += symbol[other * colours + entry % colours];
      ++count;
    }
    left[entry] -= sum / count;
  }
  return left;
}

/// The constant that this leaves out of a singular problem is a wave of its own.
void remove_constant(const Stencil& a, Field& vector) {
  double sum = 0;
  for_each_point(a.unknowns, [&](const Index3& point) { sum += vector[point]; });
  const double mean = sum / static_cast<double>(a.unknowns.size());
  for_each_point(a.unknowns, [&](const Index3& point) { vector[point] -= mean; });
}

std::vector<Field> cycle_responses(Hierarchy::Level& level, int pre, int post) {
  const Field zero = level.a.make_vector();
  SolverSettings exact;
  exact.method = Method::direct;
  const auto solver = make_solver(level.coarse, exact, {});
  return colour_responses(level.a, [&](Field& error) {
    Field residual = level.coarse.make_vector();
    Field correction = level.coarse.make_vector();
    if (pre > 0) level.relax(zero, error, pre);
    level.restriction.apply_to_residual(zero, error, residual);
    if (level.coarse.is_singular) remove_constant(level.coarse, residual);
    solver->solve(residual, correction, 1e-12);
    level.interpolation.add(correction, error);
    if (post > 0) level.relax(zero, error, post);
  });
}

}  // namespace

TwoGridFactors measure_two_grid(Hierarchy::Level& level, int pre, int post) {
  const Stencil& a = level.a;
  const Field zero = a.make_vector();
  const int sweeps = pre + post;
  const auto smoothed =
      colour_responses(a, [&](Field& error) { level.relax(zero, error, sweeps); });
  const auto cycled = cycle_responses(level, pre, post);

  Box long_waves;
  int coarsened_axes = 0;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    const Index points = a.block->count()[axis];
    long_waves = long_waves.with(axis, -points / 4, points / 4);
    if (level.coarse.block->count()[axis] < points) coarsened_axes |= 1 << axis;
  }
  const int colours = 1 << a.dimensions();
  TwoGridFactors factors;
  for_each_point(long_waves, [&](const Index3& turns) {
    const ComplexValues rough =
        without_long_waves(colour_symbol(smoothed, turns), colours, coarsened_axes);
    factors.smoothing = std::max(factors.smoothing, std::pow(spectral_radius(rough), 1.0 / sweeps));
    if (turns == Index3{}) return;
    factors.two_grid = std::max(factors.two_grid, spectral_radius(colour_symbol(cycled, turns)));
  });
  return factors;
}

}  // namespace courant
