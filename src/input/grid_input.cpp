#include "input/grid_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numbers>

#include "input/axis_input.hpp"
#include "input/mapping.hpp"

namespace courant {
namespace {

/// Leaves room in 64 bits for ghosts, padding and counts of bytes.
constexpr double most_cells = 1e15;

struct CoordinateSystem {
  std::string name;
  Coordinates coordinates;
  Names axes;
};

CoordinateSystem read_coordinates(const Entry& table) {
  const std::vector<CoordinateSystem> systems{
      {"cartesian", Coordinates::cartesian, {"x", "y", "z"}},
      {"polar", Coordinates::polar, {"r", "theta"}},
      {"axisymmetric", Coordinates::axisymmetric, {"r", "z"}},
      {"spherical", Coordinates::spherical, {"r"}},
  };
  return choose_row(table.get("coordinates", "cartesian"), systems, "coordinates");
}

void refuse_foreign_axes(const Entry& table, const CoordinateSystem& system) {
  const Names keys = table.keys();
  for (const std::string name : {"x", "y", "z", "r", "theta"}) {
    if (std::ranges::count(keys, name) == 0 || std::ranges::count(system.axes, name) > 0) continue;
    throw table.require(name).error(
        fmt::format("grid.{} is not an axis when grid.coordinates is {}; use {}", name,
                    in_quotes(system.name), join_words(system.axes, "and")));
  }
}

/// The axes that the table gives, which must be the first one, two or three of `names`.
std::vector<AxisRequest> find_axes(const Entry& table, const Names& names, Centering centering) {
  std::vector<AxisRequest> requests;
  for (std::size_t d = 0; d < names.size(); ++d) {
    const auto entry = table.find(names[d]);
    if (!entry) continue;
    if (requests.size() < d) {
      const std::string& absent = names[requests.size()];
      throw table.slip({absent}).value_or(
          entry->error(fmt::format("{} is given without grid.{}", entry->path(), absent)));
    }
    requests.push_back({names[d], *entry, std::nullopt, centering});
  }
  if (requests.empty()) throw table.missing({names[0]}, "grid." + names[0] + " is missing");
  if (const auto slip = table.slip(names)) throw Error(*slip);
  return requests;
}

Centering read_centering(const Entry& table, Centering fallback) {
  const Names names{"cell", "node"};
  const Entry entry = table.get("centering", names[fallback == Centering::cell ? 0 : 1]);
  return entry.choice(names, "centering") == 0 ? Centering::cell : Centering::node;
}

void check_radial_ranges(const Entry& table, const Grid& grid) {
  if (grid.axes[0].min() < 0) {
    throw table.require("r").error(
        fmt::format("grid.r starts at {}, but a radius cannot be negative", grid.axes[0].min()));
  }
  // The slack lets through a turn that was written in rounded digits, as 6.2832.
  constexpr double widest_angle = 2 * std::numbers::pi * (1 + 1e-5);
  const double angle = grid.axes[1].max() - grid.axes[1].min();
  if (grid.coordinates == Coordinates::polar && angle > widest_angle) {
    throw table.require("theta").error(fmt::format(
        R"(grid.theta spans {}, more than a turn; it is in radians: [0, "2*pi"])", angle));
  }
}

/// One number of `cells` for all of the `count` axes, or one for each.
std::vector<Entry> cells_per_axis(const Entry& cells, std::size_t count) {
  return cells.is_list() ? cells.list(count, "one per axis") : std::vector(count, cells);
}

Grid read_mapped_grid(const Entry& table, const Entry& mapping, const Scope& scope) {
  if (!mapping.is_list() || mapping.list().size() < 2 || mapping.list().size() > 3) {
    throw mapping.must_be("a list of two or three formulas, for x, y and z");
  }
  table.without_effect({"x", "y", "z", "r", "theta", "coordinates"}, "beside grid.mapping");
  if (read_centering(table, Centering::cell) != Centering::cell) {
    throw table.require("centering").must_be(R"("cell" on a mapped grid)");
  }
  const Names names = logical_axes(mapping.list().size());
  const std::vector<Entry> cells = cells_per_axis(table.require("cells"), names.size());
  Grid grid;
  grid.dimensions = static_cast<int>(names.size());
  for (int d = 0; d < grid.dimensions; ++d) {
    grid.axes[d] = Axis(names[d], scope.integer(cells[d], 1), Centering::cell, 0, 1);
  }
  read_mapping(mapping, scope, grid);
  return grid;
}

Grid read_product_grid(const Entry& table, const Scope& scope, Centering default_centering) {
  const CoordinateSystem system = read_coordinates(table);
  refuse_foreign_axes(table, system);
  std::vector<AxisRequest> requests =
      find_axes(table, system.axes, read_centering(table, default_centering));
  if (const auto cells = table.find("cells")) {
    const std::vector<Entry> counts = cells_per_axis(*cells, requests.size());
    for (std::size_t d = 0; d < requests.size(); ++d) requests[d].cells = counts[d];
  }
  Grid grid;
  grid.coordinates = system.coordinates;
  grid.dimensions = static_cast<int>(requests.size());
  for (int d = 0; d < grid.dimensions; ++d) grid.axes[d] = read_axis(requests[d], table, scope);
  if (grid.coordinates != Coordinates::cartesian) check_radial_ranges(table, grid);
  return grid;
}

}  // namespace

Grid read_grid(const Entry& table, const Scope& scope, Centering default_centering) {
  const auto mapping = table.find("mapping");
  Grid grid = mapping ? read_mapped_grid(table, *mapping, scope)
                      : read_product_grid(table, scope, default_centering);
  if (grid.cell_count() > most_cells) {
    throw table.find("cells").value_or(table).error(
        fmt::format("the grid has {:g} cells; the limit is {:g}", grid.cell_count(), most_cells));
  }
  return grid;
}

void require_cartesian_box(const Entry& table, const std::string& user) {
  if (read_coordinates(table).coordinates != Coordinates::cartesian) {
    const Entry entry = table.require("coordinates");
    throw entry.error(fmt::format("{} needs cartesian coordinates, not {}", user, entry.text()));
  }
  if (const auto region = table.find("region")) {
    throw region->error(user + " fills the whole box, so it cannot have a grid.region");
  }
}

std::optional<Formula> read_region(const Entry& table, const Scope& scope) {
  const auto entry = table.find("region");
  if (!entry) return std::nullopt;
  if (!entry->is_text()) throw entry->must_be(R"(a condition such as "x^2 + y^2 < 1")");
  Formula region = scope.formula(*entry);
  if (region.expr.depends_on("t")) throw bad_input(region.origin + " may not depend on t");
  return region;
}

std::optional<RankGrid> read_rank_grid(const Entry& table, const Scope& scope, const Grid& grid) {
  const auto entry = table.find("ranks");
  if (!entry) return std::nullopt;
  const bool is_single = grid.dimensions == 1 && !entry->is_list();
  const auto counts =
      is_single ? std::vector{*entry} : entry->list(grid.dimensions, "one per axis");
  RankGrid ranks{1, 1, 1};
  Index room = std::numeric_limits<int>::max();
  for (int d = 0; d < grid.dimensions; ++d) {
    const Index count = scope.integer(counts[d], 1);
    if (count > room) throw entry->error("grid.ranks asks for more ranks than MPI can number");
    room /= count;
    ranks[d] = static_cast<int>(count);
  }
  return ranks;
}

}  // namespace courant
