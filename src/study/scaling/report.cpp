#include "study/scaling/report.hpp"

#include <fmt/format.h>

namespace courant {
namespace {

/// The columns that runs and projections share, after their ranks and cells.
std::vector<std::pair<std::string, double>> scaling_figures(const ScalingResult& result) {
  return {{"seconds", result.seconds},
          {"speedup", result.speedup},
          {"efficiency", result.efficiency},
          {"compute_share", result.compute_share()},
          {"halo_share", result.halo_share},
          {"reduce_share", result.reduce_share},
          {"messages_per_step", result.messages},
          {"bytes_per_step", result.bytes},
          {"reductions_per_step", result.reductions}};
}

Json scaling_point_json(const ScalingResult& result, int dimensions) {
  Json json;
  json["ranks"] = result.layout.ranks;
  for (int axis = 0; axis < dimensions; ++axis) {
    json["cells"].push_back(result.layout.cells[axis]);
    json["rank_grid"].push_back(result.layout.rank_grid[axis]);
  }
  json["steps"] = static_cast<Index>(result.steps);
  for (const auto& [name, value] : scaling_figures(result)) json[name] = value;
  return json;
}

Json projection_json(const ScalingProjection& projection, int dimensions) {
  Json json = Json::Object{{"latency", projection.network.latency},
                           {"bandwidth", projection.network.bandwidth},
                           {"points", Json::Array{}}};
  for (const ScalingResult& point : projection.points) {
    json["points"].push_back(scaling_point_json(point, dimensions));
  }
  if (!projection.shortfall.empty()) json["shortfall"] = projection.shortfall;
  return json;
}

std::string scaling_csv_row(std::string_view source, const ScalingResult& result) {
  const ScalingLayout& layout = result.layout;
  std::string row = fmt::format("{},{},{:.0f},{:.0f}", source, layout.ranks,
                                layout.block_cells * layout.ranks, result.steps);
  for (const auto& figure : scaling_figures(result)) row += fmt::format(",{}", figure.second);
  return row + '\n';
}

}  // namespace

Json scaling_json(const ScalingReport& report) {
  const Case& base = report.plan.base;
  const int dimensions = base.problem.grid.dimensions;
  Json json = Json::Object{{"format", 1},
                           {"title", base.title},
                           {"equation", base.problem.equation},
                           {"scheme", base.problem.scheme},
                           {"kind", scaling_name(report.plan.options.kind)}};
  for (const ScalingMeasurement& run : report.runs) {
    Json entry = scaling_point_json(run, dimensions);
    entry["all_seconds"] = Json::Array(run.all_seconds.begin(), run.all_seconds.end());
    entry["peak_memory_bytes_per_rank"] = static_cast<Index>(run.peak_bytes_per_rank);
    entry["oversubscribed"] = run.is_oversubscribed;
    json["runs"].push_back(entry);
  }
  json["model"] = projection_json(report.projection, dimensions);
  return json;
}

std::string scaling_csv(const ScalingReport& report) {
  std::string text = "source,ranks,cells,steps";
  for (const auto& figure : scaling_figures({})) text += ',' + figure.first;
  text += '\n';
  for (const ScalingMeasurement& run : report.runs) {
    text += scaling_csv_row(run.is_oversubscribed ? "oversubscribed" : "measured", run);
  }
  for (const ScalingResult& point : report.projection.points) {
    text += scaling_csv_row("model", point);
  }
  return text;
}

}  // namespace courant
