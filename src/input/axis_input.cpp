#include "input/axis_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "formula/program.hpp"

namespace courant {
namespace {

/// Every interval of a mapped axis is checked, on every rank.
constexpr Index most_mapped_cells = 10'000'000;

struct Range {
  double min;
  double max;
};

/// Whether an interval of this `length` near `a` and `b` keeps its ends and its centre apart.
bool is_resolved(double length, double a, double b) {
  return std::isnormal(length) && length > 4 * machine_epsilon * std::max(std::abs(a), std::abs(b));
}

Error lost_to_rounding(const Entry& entry, double length, double position) {
  return entry.error(fmt::format("{} has a spacing of {:g} near {:g}, which is lost to rounding",
                                 entry.path(), length, position));
}

Range read_range(const Entry& entry, const Scope& scope) {
  const auto ends = entry.list(2, "min and max");
  const Range range{scope.number(ends[0]), scope.number(ends[1])};
  if (range.min >= range.max) {
    throw entry.error(
        fmt::format("{} = [{}, {}] needs min < max", entry.path(), range.min, range.max));
  }
  if (!std::isfinite(range.max - range.min)) {
    throw entry.error(fmt::format("the length of {} overflows", entry.path()));
  }
  return range;
}

Axis uniform_axis(const AxisRequest& request, Index cells, Range range) {
  const double spacing = (range.max - range.min) / static_cast<double>(cells);
  if (!is_resolved(spacing, range.min, range.max)) {
    throw lost_to_rounding(request.entry, spacing, -range.min > range.max ? range.min : range.max);
  }
  return {request.name, cells, request.centering, range.min, range.max};
}

/// An axis through `edge(0)` to `edge(cells)`, which `source` gave.
Axis stretched_axis(const AxisRequest& request, const Entry& source, Index cells,
                    std::function<double(Index)> edge) {
  double lower = edge(0);
  for (Index i = 1; i <= cells; ++i) {
    const double upper = edge(i);
    if (!(upper > lower)) {
      throw source.error(fmt::format("{} must increase, but {} = {} is followed by {}",
                                     source.path(), request.name, lower, upper));
    }
    if (!is_resolved(upper - lower, lower, upper)) {
      throw lost_to_rounding(source, upper - lower, lower);
    }
    lower = upper;
  }
  return {request.name, cells, request.centering, std::move(edge)};
}

Axis listed_axis(const AxisRequest& request, const Entry& nodes, const Scope& scope) {
  const auto edges = std::make_shared<std::vector<double>>();
  for (const Entry& node : nodes.list()) edges->push_back(scope.number(node));
  const Index cells = std::ssize(*edges) - 1;
  if (cells < 1) throw nodes.must_be("a list of 2 or more");
  if (request.cells && scope.integer(*request.cells, 1) != cells) {
    throw request.cells->must_be(fmt::format("{} to match {}", cells, nodes.path()));
  }
  return stretched_axis(request, nodes, cells, [edges](Index i) { return (*edges)[i]; });
}

/// The formula of `s` as a function, checked to take 0 to 0 and 1 to 1.
std::function<double(double)> read_map(const Entry& entry, const Scope& scope) {
  const Formula formula = scope.formula_of(entry, {"s"});
  const auto program =
      std::make_shared<Program>(std::vector{formula.expr}, std::vector{Program::Input{"s"}}, 1);
  const auto map = [program](double s) {
    program->set(0, s);
    program->run(1);
    return *program->output(0);
  };
  constexpr double tolerance = 1e-12;
  for (const double end : {0.0, 1.0}) {
    if (std::abs(map(end) - end) <= tolerance) continue;
    throw bad_input(
        fmt::format("{0} must be {1} at s = {1}, but is {2}", formula.origin, end, map(end)));
  }
  return map;
}

Axis mapped_axis(const AxisRequest& request, Index cells, Range range, const Entry& entry,
                 const Scope& scope) {
  if (cells > most_mapped_cells) {
    throw entry.error(
        fmt::format("an axis with a map may have at most {} cells", most_mapped_cells));
  }
  return stretched_axis(request, entry, cells, [=, map = read_map(entry, scope)](Index i) {
    if (i == 0 || i == cells) return i == 0 ? range.min : range.max;
    const double s = static_cast<double>(i) / static_cast<double>(cells);
    return range.min + (range.max - range.min) * map(s);
  });
}

}  // namespace

Axis read_axis(const AxisRequest& request, const Entry& table, const Scope& scope) {
  const Entry& entry = request.entry;
  const auto cells = [&] {
    return scope.integer(request.cells ? *request.cells : table.require("cells"), 1);
  };
  if (entry.is_list()) {
    const Range range = read_range(entry, scope);
    return uniform_axis(request, cells(), range);
  }
  if (!entry.is_table()) throw entry.must_be("[min, max], or a table with nodes or a map");
  if (const auto nodes = entry.find("nodes")) {
    entry.without_effect({"range", "map"}, "beside nodes");
    return listed_axis(request, *nodes, scope);
  }
  const auto range = entry.find("range");
  if (!range) {
    throw entry.missing({"nodes", "range"}, entry.path() + " needs nodes, or a range and a map");
  }
  const Entry map = entry.require("map");
  return mapped_axis(request, cells(), read_range(*range, scope), map, scope);
}

}  // namespace courant
