#include "input/averaging/placed_deltas.hpp"

#include <fmt/format.h>

#include <numbers>

#include "base/error.hpp"
#include "formula/delta.hpp"
#include "formula/parse.hpp"
#include "formula/switches.hpp"
#include "grid/space.hpp"
#include "input/averaging/cells.hpp"

namespace courant {
namespace {

Expr formula_with(std::string_view text, const std::map<std::string, Expr>& values) {
  return parse_formula(text).substitute(values);
}

/// The one axis on which `argument` depends, if it does so linearly.
std::optional<int> linear_axis(const Expr& argument, const Names& coordinates) {
  const auto is_used = [&](const std::string& name) { return argument.depends_on(name); };
  if (std::ranges::count_if(coordinates, is_used) != 1) return std::nullopt;
  const auto name = std::ranges::find_if(coordinates, is_used);
  const auto uses_it = [&](const Expr& part) { return part.depends_on(*name); };
  if (uses_it(argument.derivative(*name)) || std::ranges::any_of(switches(argument), uses_it)) {
    return std::nullopt;
  }
  return static_cast<int>(name - coordinates.begin());
}

/// The a, b and c of an `argument` a x + b y + c on a polar plane, if it is one.
std::optional<std::array<Expr, 3>> cartesian_line(const Expr& argument) {
  const auto at = [&](const Expr& f, double r, double theta) {
    return f.substitute({{"r", r}, {"theta", theta}});
  };
  const Expr slope = argument.derivative("r");
  if (slope.depends_on("r")) return std::nullopt;
  const std::array line{at(slope, 0, 0), at(slope.derivative("theta"), 0, 0), at(argument, 0, 0)};
  const auto number = [](const Expr& f) { return f.substitute({{"t", 1}}).constant().value_or(0); };
  const double size = std::hypot(number(line[0]), number(line[1]));
  const Expr misfit = at(slope, 0, 2) - line[0] * std::cos(2.0) - line[1] * std::sin(2.0);
  if (!(std::abs(number(misfit)) < 1e-12 * size)) return std::nullopt;
  return line;
}

/// delta(x − a) delta(y − b) = delta(r − R) delta(θ − Θ)/r
std::optional<PlacedDelta> cartesian_point(const DeltaTerm& term, const Grid& grid) {
  if (!is_polar_plane(grid) || term.arguments.size() != 2) return std::nullopt;
  const auto first = cartesian_line(term.arguments[0]);
  const auto second = cartesian_line(term.arguments[1]);
  if (!first || !second) return std::nullopt;
  const auto minor = [&](int i, int j) {
    return (*first)[i] * (*second)[j] - (*first)[j] * (*second)[i];
  };
  if (minor(0, 1).is_zero()) return std::nullopt;
  const std::map<std::string, Expr> point{{"x", minor(1, 2) / minor(0, 1)},
                                          {"y", minor(2, 0) / minor(0, 1)},
                                          {"first", grid.axes[1].min()}};
  const Expr factor = term.factor / formula_with("r*abs(d)", {{"d", minor(0, 1)}});
  const Expr radius = formula_with("sqrt(x^2 + y^2)", point);
  if (radius.is_zero()) return {{factor / (grid.axes[1].max() - grid.axes[1].min()), {radius}}};
  return {{factor, {radius, formula_with("first + mod(atan2(y, x) - first, 2*pi)", point)}}};
}

void require_position_and_time(const Expr& argument, const Names& coordinates) {
  for (const std::string& name : argument.variables()) {
    if (name == "t" || std::ranges::count(coordinates, name) > 0) continue;
    throw bad_input("the place of a delta may depend on t, but not on a field or on noise()");
  }
  if (std::ranges::none_of(coordinates, [&](const auto& x) { return argument.depends_on(x); })) {
    throw bad_input(fmt::format(
        "delta needs a coordinate, as in delta({} - a); write a pulse in time with if(...)",
        coordinates[0]));
  }
}

PlacedDelta place_along_axes(const DeltaTerm& term, const Names& coordinates) {
  PlacedDelta placed{term.factor};
  for (const Expr& argument : term.arguments) {
    const std::optional<int> axis = linear_axis(argument, coordinates);
    if (!axis) {
      throw bad_input(fmt::format(
          "each delta must be of one of the grid's coordinates ({}), and linear in it, as in "
          "delta({} - a).\n  Write a source along a curve as a thin band with if(...).",
          join_words(coordinates), coordinates[0]));
    }
    const std::string& name = coordinates[*axis];
    if (placed.centre[*axis]) {
      throw bad_input(fmt::format("a product of two deltas in {} has no meaning", name));
    }
    const Expr slope = argument.derivative(name);
    placed.centre[*axis] = -argument.substitute({{name, 0}}) / slope;
    placed.factor = placed.factor / formula_with("abs(s)", {{"s", slope}});
  }
  return placed;
}

void require_volume(const PlacedDelta& placed, const Grid& grid) {
  if (!grid.is_singular({0, false}) || !placed.centre[0] || !placed.centre[0]->is_zero() ||
      placed.factor.depends_on("r")) {
    return;
  }
  throw bad_input(
      fmt::format("delta(r) has no volume at r = 0; a source of strength 1 there is delta(r)/({})",
                  grid.coordinates == Coordinates::spherical ? "4*pi*r^2" : "2*pi*r"));
}

}  // namespace

std::vector<PlacedDelta> placed_deltas(const Expr& expr, const Grid& grid) {
  const Names coordinates = coordinate_names(grid);
  std::vector<PlacedDelta> all;
  for (const DeltaTerm& term : delta_terms(expr)) {
    if (term.arguments.empty()) continue;
    for (const Expr& argument : term.arguments) require_position_and_time(argument, coordinates);
    const std::optional<PlacedDelta> point = cartesian_point(term, grid);
    all.push_back(point ? *point : place_along_axes(term, coordinates));
    require_volume(all.back(), grid);
  }
  return all;
}

}  // namespace courant
