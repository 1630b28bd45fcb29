#include "cli/scale_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/printing.hpp"
#include "run/planning/plan.hpp"

namespace courant {
namespace {

std::string as_percent(double share) { return fmt::format("{:.0f}%", 100 * share); }

Names scaling_columns() {
  return {"ranks", "cells",  "seconds",  "speed-up", "efficiency", "compute",
          "halo",  "reduce", "messages", "bytes",    "reductions"};
}

Names scaling_row(const ScalingResult& result, const Grid& grid) {
  return {
      std::to_string(result.layout.ranks),     format_shape(result.layout.cells, grid.dimensions),
      fmt::format("{:.4g}", result.seconds),   fmt::format("{:.2f}", result.speedup),
      as_percent(result.efficiency),           as_percent(result.compute_share()),
      as_percent(result.halo_share),           as_percent(result.reduce_share),
      fmt::format("{:.1f}", result.messages),  format_bytes(result.bytes),
      fmt::format("{:.1f}", result.reductions)};
}

std::string measured_text(const ScalingReport& report) {
  const ScalingOptions& options = report.plan.options;
  const Problem& problem = report.plan.base.problem;
  std::vector<Names> rows{joined(scaling_columns(), {"spread"})};
  for (const ScalingMeasurement& run : report.runs) {
    const double spread = (run.all_seconds.back() - run.all_seconds.front()) / run.seconds;
    rows.push_back(
        joined(scaling_row(run, problem.grid), {options.repeats > 1 ? as_percent(spread) : "-",
                                                run.is_oversubscribed ? "oversubscribed" : ""}));
  }
  std::string text = fmt::format("\n{} scaling, measured: the median of {}; counts are per {}\n{}",
                                 scaling_name(options.kind), options.repeats,
                                 problem.is_steady() ? "solve" : "step", format_table(rows, "  "));
  if (report.runs.back().is_oversubscribed) {
    text += fmt::format("  Beyond {}, ranks share cores: their counts hold, but not their times.\n",
                        options.cores);
  }
  const auto differs = [&](const auto& run) { return run.steps != report.runs.front().steps; };
  if (std::ranges::any_of(report.runs, differs)) {
    text += "  The runs took different numbers of steps; give time.steps to compare equal work.\n";
  }
  return text;
}

std::string modelled_text(const ScalingProjection& projection, const Grid& grid) {
  if (projection.points.empty()) {
    return projection.shortfall.empty() ? "" : "\nno projection: " + projection.shortfall + '\n';
  }
  std::vector<Names> rows{scaling_columns()};
  for (const ScalingResult& point : projection.points) rows.push_back(scaling_row(point, grid));
  const std::string text = fmt::format(
      "\na model, not a measurement: latency {:g} s, bandwidth {:g} bytes/s per rank\n{}",
      projection.network.latency, projection.network.bandwidth, format_table(rows, "  "));
  return projection.shortfall.empty() ? text : text + "  No more: " + projection.shortfall + ".\n";
}

}  // namespace

std::string scaling_text(const ScalingReport& report) {
  return measured_text(report) + modelled_text(report.projection, report.plan.base.problem.grid);
}

}  // namespace courant
