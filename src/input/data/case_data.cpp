#include "input/data/case_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "formula/parse.hpp"
#include "grid/box.hpp"
#include "grid/space.hpp"
#include "input/averaging/cells.hpp"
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

/// Holds the values of `variable` at which the formulas at `paths` may be evaluated.
Interval span_of_use(const Names& paths, const std::string& variable, const DataDemand& demand) {
  const std::array domain = span_of(variable, demand).domain;
  const auto span_for = [&](const std::string& path) -> Interval {
    if (variable == "t") return {0, path.starts_with("initial.") ? 0 : infinity};
    if (path.starts_with("boundary." + variable + "_min")) return Interval::point(domain[0]);
    if (path.starts_with("boundary." + variable + "_max")) return Interval::point(domain[1]);
    return {domain[0], domain[1]};
  };
  Interval span = Interval::empty();
  for (const std::string& path : paths) span = hull(span, span_for(path));
  return span;
}

void require_data_name(const std::string& name, const Entry& entry) {
  if (is_variable_name(name)) return;
  throw entry.error(
      fmt::format("{} cannot name data; use letters, digits and _, but not pi or a function's name",
                  in_quotes(name)));
}

}  // namespace

CaseData::CaseData(const Entry& table, const std::filesystem::path& folder) {
  const Names names = table.keys();
  if (names.size() > most_data) {
    throw table.error(fmt::format("[data] may have at most {} entries", most_data));
  }
  std::vector<DataRequest> requests;
  for (const std::string& name : names) {
    require_data_name(name, table.require(name));
    requests.push_back(read_data_request(table.require(name), folder));
  }
  const std::vector<std::shared_ptr<SampledData>> samples = open_data(requests);
  for (std::size_t n = 0; n < names.size(); ++n) {
    std::vector<Expr> arguments;
    for (const DataAxis& axis : samples[n]->axes())
      arguments.push_back(Expr::variable(axis.name()));
    variables_.push_back({names[n], requests[n].entry, requests[n].file, samples[n],
                          Interpolant::of(samples[n], arguments)});
  }
}

void CaseData::require_axes(const Names& coordinates) const {
  for (const Variable& variable : variables_) {
    for (const DataAxis& axis : variable.samples->axes()) {
      if (std::ranges::count(coordinates, axis.name()) > 0) continue;
      throw variable.entry.error(
          fmt::format("{}: {} varies with {}, but this case has only {}.\n  Rename that axis in "
                      "the file, or give it the attribute axis = \"X\", \"Y\", \"Z\" or \"T\".",
                      variable.entry.path(), variable.samples->source(), in_quotes(axis.name()),
                      join_words(coordinates, "and")));
    }
  }
}

void CaseData::note_formula(const Entry& entry, const Expr& expr) {
  if (variables_.empty()) return;
  const std::set<const DataFunction*> functions = data_functions(expr);
  for (Variable& variable : variables_) {
    if (!functions.contains(variable.samples.get())) continue;
    variable.mentions.push_back(entry.path());
    // A mesh's ghost cells may lie across x = 0.
    if (entry.path().starts_with("grid.mapping")) variable.samples->allow_change_of_sign();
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
    if (!variable.mentions.empty()) note_use(variable, demand);
  }
}

void CaseData::note_use(const Variable& variable, const DataDemand& demand) {
  UsedData& used = used_.emplace_back(UsedData{variable.name, variable.samples, {}});
  const std::vector<DataAxis>& axes = variable.samples->axes();
  for (std::size_t d = 0; d < axes.size(); ++d) {
    used.spans[d] = span_of_use(variable.mentions, axes[d].name(), demand);
  }
  Names doubts = variable.samples->remarks().doubts;
  for (const std::string& flat : variable.samples->remarks().flat_variables) {
    const bool is_of_case = flat == "t"
                                ? demand.end.has_value()
                                : std::ranges::count(coordinate_names(demand.grid), flat) > 0;
    if (!is_of_case || span_of_use(variable.mentions, flat, demand).is_point()) continue;
    doubts.push_back(fmt::format("has one sample along {0}, which is taken for every {0}", flat));
  }
  for (const std::string& doubt : doubts) {
    warnings_.push_back(fmt::format("{}: {}: {} {}.", variable.entry.place(), variable.entry.path(),
                                    used.source(), doubt));
  }
}

}  // namespace courant
