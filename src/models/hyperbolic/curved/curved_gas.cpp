#include "models/hyperbolic/curved/curved_gas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/grid_input.hpp"
#include "models/hyperbolic/curved/geometries.hpp"
#include "models/hyperbolic/hyperbolic_model.hpp"

namespace courant {
namespace {

void require_curved_scheme(const Entry& table, const std::string& name, const Grid& grid) {
  Names able;
  for (const SchemeRow& row : scheme_rows({})) {
    if (row.takes_curved_grids) able.push_back(row.name);
  }
  if (std::ranges::count(able, name) > 0) return;
  throw table.require("name").error(fmt::format(
      "{} is built on parallel faces of equal area, which a {} grid does not have; use {}",
      in_quotes(name), grid.is_mapped() ? "mapped" : "radial", join_words(able)));
}

}  // namespace

Grid read_gas_grid(const Entry& table, const Scope& scope) {
  if (const auto region = table.find("region")) {
    throw region->error(
        "the gas fills the whole box, so it cannot have a grid.region; fit the grid to the shape "
        "with grid.mapping");
  }
  Grid grid = read_grid(table, scope, Centering::cell);
  if (grid.coordinates == Coordinates::polar) {
    throw table.require("coordinates")
        .error(
            R"x(the gas has no polar coordinates. For a flow that depends on r alone use "axisymmetric"; else a mapping:
  mapping = ["(1 + xi)*cos(2*pi*eta)", "(1 + xi)*sin(2*pi*eta)"])x");
  }
  if (grid.coordinates != Coordinates::cartesian && grid.axes[0].centering() != Centering::cell) {
    throw table.require("centering").must_be(R"("cell" for a gas in radial coordinates)");
  }
  return grid;
}

Problem gas_problem(const Grid& grid, const std::shared_ptr<HyperbolicSettings>& settings,
                    const Entry& scheme, const Gravity& gravity) {
  const bool is_radial = grid.coordinates != Coordinates::cartesian;
  const bool is_curved = is_radial || grid.is_mapped();
  if (!is_curved && gravity.empty()) return hyperbolic_problem(grid, settings);
  if (is_curved) require_curved_scheme(scheme, settings->scheme.name, grid);
  const bool is_split = settings->scheme.is_split();
  settings->scheme.has_remainder = is_radial || is_split || !gravity.empty();
  Problem problem = hyperbolic_problem(grid, settings, [=](const Block& block) {
    const auto make = is_radial ? make_radial_geometry : make_mapped_geometry;
    std::unique_ptr<Geometry> geometry = is_curved ? make(block, *settings) : nullptr;
    if (gravity.empty()) return geometry;
    return with_gravity(std::move(geometry), block, *settings, gravity);
  });
  // The face vectors, the volumes and the marks of walls; and the state at the start of a step.
  const int dimensions = grid.dimensions;
  if (grid.is_mapped()) {
    problem.arrays += dimensions * dimensions + 2 + (is_split ? dimensions + 2 : 0);
  }
  for (const Formula& pull : gravity) problem.forcing.push_back({pull});
  // The drops and the weights of each half cell.
  for (int axis = 0; axis < std::ssize(gravity); ++axis) {
    if (!potential_fall(grid, gravity, axis).is_zero()) problem.arrays += 4;
  }
  return problem;
}

}  // namespace courant
