#include "input/data/case_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "formula/parse.hpp"
#include "grid/box.hpp"
#include "grid/space.hpp"
#include "input/data/data_files.hpp"

namespace courant {
namespace {

constexpr std::size_t most_data = 100;

/// The extent of a polar or mapped grid along x, y or z, from a sample of its points.
VariableSpan cartesian_span(const Grid& grid, int coordinate) {
  constexpr Index parts = 32;
  Box sample;
  for (int d = 0; d < grid.dimensions; ++d) sample.end[d] = parts + 1;
  std::vector<Position> points;
  for_each_point(sample, [&](const Index3& index) {
    Position& p = points.emplace_back();
    for (int d = 0; d < grid.dimensions; ++d) {
      p[d] =
          std::lerp(grid.axes[d].min(), grid.axes[d].max(), static_cast<double>(index[d]) / parts);
    }
  });
  map_into_space(grid, points);
  std::array ends{infinity, -infinity};
  for (const Position& p : points) {
    ends = {std::min(ends[0], p[coordinate]), std::max(ends[1], p[coordinate])};
  }
  return {ends, ends};
}

VariableSpan span_of(const std::string& variable, const DataDemand& demand) {
  if (variable == "t") {
    const std::array times{0.0, demand.end.value_or(infinity)};
    return {times, times};
  }
  for (const Axis& axis : demand.grid.axes) {
    if (axis.name() != variable) continue;
    return {{axis.min(), axis.max()},
            {axis.position(0), axis.position(axis.points() - 1)},
            axis.is_periodic()};
  }
  return cartesian_span(demand.grid, variable[0] - 'x');
}

/// The values of `variable` at which the formula at `path` is sure to be evaluated.
std::vector<double> certain_points(const std::string& path, const std::string& variable,
                                   const VariableSpan& span, const DataDemand& demand) {
  const bool is_on_side = path.starts_with("boundary.");
  if (variable != "t") {
    if (is_on_side || !demand.fills_grid) return {};
    return {span.points[0], span.points[1]};
  }
  const bool is_on_part_of_side = is_on_side && path.find("].") != std::string::npos;
  if (is_on_part_of_side) return {};
  if (path.starts_with("initial.") || !demand.must_reach_end) return {0};
  return {0, span.points[1]};
}

CaseData::Variable read_data_variable(const std::string& name, const Entry& entry,
                                      const std::filesystem::path& folder) {
  if (!is_variable_name(name)) {
    throw entry.error(fmt::format(
        "{} cannot name data; use letters, digits and _, but not pi or a function's name",
        in_quotes(name)));
  }
  if (!entry.is_table()) throw entry.must_be(R"(a table such as { file = "a.csv", column = "b" })");
  const std::filesystem::path file = folder / entry.require("file").text();
  const std::shared_ptr<SampledData> samples = open_data(entry, file);
  std::vector<Expr> arguments;
  for (const DataAxis& axis : samples->axes()) arguments.push_back(Expr::variable(axis.name()));
  return {name, entry, file, samples, Interpolant::of(samples, arguments)};
}

}  // namespace

CaseData::CaseData(const Entry& table, const std::filesystem::path& folder) {
  const Names names = table.keys();
  if (names.size() > most_data) {
    throw table.error(fmt::format("[data] may have at most {} entries", most_data));
  }
  for (const std::string& name : names) {
    variables_.push_back(read_data_variable(name, table.require(name), folder));
  }
}

void CaseData::require_axes(const Names& coordinates) const {
  for (const Variable& variable : variables_) {
    for (const DataAxis& axis : variable.samples->axes()) {
      if (std::ranges::count(coordinates, axis.name()) > 0) continue;
      throw variable.entry.error(fmt::format(
          "{}: {} varies with {}, but this case has only {}", variable.entry.path(),
          variable.samples->source(), in_quotes(axis.name()), join_words(coordinates, "and")));
    }
  }
}

void CaseData::note_formula(const Entry& entry, const Expr& expr) {
  for (Variable& variable : variables_) {
    if (always_needs(expr, *variable.samples)) variable.users.push_back(entry);
  }
}

void CaseData::fit(const DataDemand& demand) {
  for (const Variable& variable : variables_) {
    for (DataAxis& axis : variable.samples->axes()) {
      const VariableSpan span = span_of(axis.name(), demand);
      axis.fit(span);
      for (const Entry& user : variable.users) {
        for (const double x : certain_points(user.path(), axis.name(), span, demand)) {
          if (axis.locate(x)) continue;
          throw user.error(fmt::format("{} needs {} at {} = {:.7g}, but {}", user.path(),
                                       in_quotes(variable.name), axis.name(), x,
                                       variable.samples->describe(axis)));
        }
      }
    }
  }
}

}  // namespace courant
