#include "study/converge_folder.hpp"

#include <fmt/core.h>

#include <array>

#include "run/snapshot_series.hpp"
#include "study/converge_report.hpp"

namespace courant {
namespace {

/// The files that `converge.json` vouches for.
constexpr std::array companions{file_names::convergence_table, file_names::convergence_picture,
                                file_names::extrapolated};

bool holds_study(const OutputFolder& folder) {
  const std::optional<Json> report = Json::parse(folder.read(file_names::convergence));
  return report && report->at("format").number() && report->at("refine").text();
}

void require_absent(const OutputFolder& folder, std::string_view name) {
  if (!folder.holds(name)) return;
  throw bad_input(
      fmt::format("{} is not from an earlier study.\n  Replace it with --force, or choose another "
                  "folder with -o.",
                  (folder / name).string()));
}

}  // namespace

void claim_for_study(OutputFolder& folder, bool force) {
  if (!force && !holds_study(folder)) {
    require_absent(folder, file_names::convergence);
    for (const std::string_view name : companions) require_absent(folder, name);
  }
  folder.claim();
}

void write_study(const OutputFolder& folder, const StudyPlan& plan, const Convergence& study) {
  for (const std::string_view name : companions) folder.remove(name);
  folder.write(file_names::convergence, convergence_json(plan, study).dump());
  folder.write(file_names::convergence_table, convergence_csv(plan, study));

  const Case& setup = plan.levels[plan.levels.size() - 2];
  if (!setup.output.enabled) return;
  const GridValues& values = *study.extrapolated;
  write_fields(folder / file_names::extrapolated, setup, values.block, values,
               study.levels.back().end);
}

}  // namespace courant
