#include "models/parabolic/flux/smearing.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formula/interval.hpp"
#include "models/diffusion/probe.hpp"

namespace courant {
namespace {

/// What the scheme does along one axis, where it does the most.
struct Smearing {
  double change = 0;  ///< of the initial field
  double peclet = 0;
  double diffusivity = 0;
  double added = 0;
};

/// Calls `visit(place, spacing)` for some of the grid's points, evenly spread.
template <class Visit>
void for_some_points(const Grid& grid, Visit&& visit) {
  constexpr std::array<Index, 3> most{4096, 64, 16};
  Box some;
  for (int d = 0; d < 3; ++d) some.end[d] = std::min(grid.points()[d], most[grid.dimensions - 1]);
  for_each_point(some, [&](const Index3& n) {
    Place place;
    Position spacing{};
    for (int d = 0; d < 3; ++d) {
      const Index i = (2 * n[d] + 1) * grid.points()[d] / (2 * some.end[d]);
      place.position[d] = grid.axes[d].position(i);
      spacing[d] = grid.axes[d].width(i);
    }
    visit(place, spacing);
  });
}

Smearing smearing_along(int axis, Probe& coefficients, Probe& initial, const Grid& grid,
                        double end_time, bool is_uniform) {
  const Axis& line = grid.axes[axis];
  Smearing most;
  for_some_points(grid, [&](const Place& place, const Position& spacing) {
    const double speed = std::abs(coefficients.evaluate(place, end_time / 2));
    const double k = coefficients[1];
    const double capacity = coefficients[2];
    const double scale =
        axis == 1 && grid.coordinates == Coordinates::polar ? place.position[0] : 1;
    const double carried = speed * spacing[axis] * scale / 2;
    const double added = carried / std::tanh(carried / k) - k;
    // By the time that the flow has crossed twice, the sides have set the field.
    const bool is_flushed = speed * end_time > 2 * capacity * scale * (line.max() - line.min());
    if (!(added > k) || (is_flushed && is_uniform)) return;
    const auto blurred = [&](double diffusivity) {
      const double reach = std::sqrt(2 * diffusivity * end_time / capacity) / scale;
      const auto at = [&](double x) {
        x = line.is_periodic() ? x : std::clamp(x, line.min(), line.max());
        return initial.evaluate(place.moved(axis, x));
      };
      return (at(place.position[axis] - reach) + at(place.position[axis] + reach)) / 2;
    };
    const double cells_crossed = speed * end_time / (capacity * spacing[axis] * scale);
    const double change = is_uniform ? cells_crossed : std::abs(blurred(k + added) - blurred(k));
    if (change > most.change) most = {change, 2 * carried / k, k, added};
  });
  return most;
}

}  // namespace

std::optional<std::string> check_smearing(const Terms& terms, const Formula& initial,
                                          const Grid& grid, double end_time) {
  constexpr double visible = 0.1;   // of the initial field's range
  constexpr double far_enough = 4;  // cells, for a front
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Expr speed = terms.velocity[axis].expr + terms.flux[axis].expr.derivative(terms.field);
    const std::vector formulas{speed, terms.diffusivity[axis].expr, terms.capacity.expr};
    const auto uses_state = [&](const Expr& expr) { return terms.uses_state({expr, ""}); };
    if (speed.is_zero() || std::ranges::any_of(formulas, uses_state)) continue;
    Probe coefficients(grid, formulas);
    Probe start(grid, {initial.expr});
    Interval range = Interval::empty();
    for_some_points(grid, [&](const Place& place, const Position& /*spacing*/) {
      range = hull(range, Interval::point(start.evaluate(place)));
    });
    const bool is_uniform = range.is_point();
    const Smearing most = smearing_along(axis, coefficients, start, grid, end_time, is_uniform);
    if (!(most.change > (is_uniform ? far_enough : visible * range.width()))) continue;
    return fmt::format(
        "at a cell Peclet number of {:.3g} along {}, the default convection adds a diffusivity of "
        "{:.3g} to the {:.3g} of {}, which smears its pulses and fronts.\n  Use more cells, "
        "scheme.convection = \"central\" if the field is smooth, or the equation \"advection\". "
        "Setting scheme.convection silences this.",
        most.peclet, grid.axes[axis].name(), most.added, most.diffusivity, terms.field);
  }
  return std::nullopt;
}

}  // namespace courant
