#include "study/scaling/measurement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "io/json.hpp"
#include "study/scaling/folder.hpp"

namespace courant {
namespace {

Json summary_in(const Path& run) {
  return Json::parse(read_text_file(run / file_names::summary).value_or("")).value_or(Json());
}

void require_finished_runs(const ScalingOptions& options, const Path& folder) {
  Names unfinished;
  for (const int ranks : options.ranks) {
    for (int repeat = 1; repeat <= options.repeats; ++repeat) {
      const Path run = scaling_run(folder, ranks, repeat);
      if (summary_in(run).at("status").text() == "finished") continue;
      unfinished.push_back(run.filename().string());
    }
  }
  if (unfinished.empty()) return;
  throw bad_input(fmt::format(
      "{}: {} not finished.\n  Collect again once the jobs have ended, or see their logs.",
      folder.string(), join_words(unfinished, "and") + (unfinished.size() > 1 ? " have" : " has")));
}

/// From a solver's description, such as "multigrid, V(2,2) cycles on 8 levels".
int multigrid_levels_in(std::string_view method) {
  constexpr std::string_view lead = "cycles on ";
  int levels = 0;
  if (const std::size_t at = method.find(lead); at != std::string_view::npos) {
    std::from_chars(method.data() + at + lead.size(), method.data() + method.size(), levels);
  }
  return levels;
}

ScalingMeasurement measure_run(const Path& run, const ScalingLayout& layout) {
  const Json summary = summary_in(run);
  const auto number = [&](const Json& table, std::string_view key) {
    if (const auto value = table.at(key).number()) return *value;
    throw bad_input(fmt::format("{} lacks {}", (run / file_names::summary).string(), key));
  };
  if (number(summary, "ranks") != layout.ranks) {
    throw bad_input(fmt::format(
        "{} was to have {} ranks, but had {}.\n  Use the launcher of the MPI that courant was "
        "built with.",
        run.string(), layout.ranks, number(summary, "ranks")));
  }
  ScalingMeasurement result;
  result.layout = layout;
  result.steps = std::max(number(summary, "steps"), 1.0);
  result.peak_bytes_per_rank = number(summary, "peak_memory_bytes_per_rank");
  result.multigrid_levels =
      multigrid_levels_in(summary.at("solver").at("method").text().value_or(""));

  const Json& timings = summary.at("timings");
  result.seconds = number(timings, "solve");
  // Each timing is that of the rank where it is longest, so the two can add up to over the whole.
  const double halo = number(timings, "halo");
  const double reduce = number(timings, "reduce");
  const double whole = std::max(result.seconds, halo + reduce);
  result.halo_share = halo / whole;
  result.reduce_share = std::min(reduce / whole, 1 - result.halo_share);

  const Json& counts = summary.at("communication");
  result.messages = number(counts, "messages_per_step");
  result.bytes = number(counts, "bytes_per_step");
  result.reductions = number(counts, "reductions_per_step");
  return result;
}

ScalingMeasurement measure_point(const ScalingLayout& layout, const ScalingOptions& options,
                                 const Path& folder) {
  std::vector<ScalingMeasurement> runs;
  for (int repeat = 1; repeat <= options.repeats; ++repeat) {
    runs.push_back(measure_run(scaling_run(folder, layout.ranks, repeat), layout));
  }
  std::ranges::sort(runs, {}, &ScalingMeasurement::seconds);
  ScalingMeasurement median = runs[(runs.size() - 1) / 2];
  for (const ScalingMeasurement& run : runs) median.all_seconds.push_back(run.seconds);
  median.is_oversubscribed = layout.ranks > options.cores;
  return median;
}

}  // namespace

void ScalingResult::compare_with(const ScalingResult& first, ScalingKind kind) {
  const double growth = static_cast<double>(layout.ranks) / first.layout.ranks;
  speedup = first.seconds / seconds * (kind == ScalingKind::weak ? growth : 1);
  efficiency = speedup / growth;
}

std::vector<ScalingMeasurement> collect_scaling(const ScalingPlan& plan, const Path& folder) {
  require_finished_runs(plan.options, folder);
  std::vector<ScalingMeasurement> runs;
  for (const ScalingPoint& point : plan.points) {
    runs.push_back(measure_point(point.layout, plan.options, folder));
    runs.back().compare_with(runs.front(), plan.options.kind);
  }
  return runs;
}

}  // namespace courant
