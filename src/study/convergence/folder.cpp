#include "study/convergence/folder.hpp"

#include <algorithm>
#include <array>

#include "run/output/data_paths.hpp"
#include "run/output/snapshot_series.hpp"
#include "study/convergence/report.hpp"
#include "study/report_folder.hpp"

namespace courant {
namespace {

/// The files that `converge.json` vouches for.
constexpr std::array companions{file_names::convergence_table, file_names::convergence_picture,
                                file_names::extrapolated};

bool is_convergence_file(std::string_view name) {
  return name == file_names::convergence || std::ranges::count(companions, name) > 0;
}

}  // namespace

void claim_for_study(OutputFolder& folder, const StudyPlan& plan, bool force) {
  require_data_kept(folder.path(), plan.levels.front(), is_convergence_file);
  claim_for_report(folder, force, file_names::convergence, "levels", companions);
}

void write_study(const OutputFolder& folder, const StudyPlan& plan, const Convergence& study) {
  for (const std::string_view name : companions) folder.remove(name);
  folder.write(file_names::convergence, convergence_json(plan, study).dump());
  folder.write(file_names::convergence_table, convergence_csv(plan, study));

  const Case setup =
      rebased_to(folder.path(), plan.levels[plan.levels.size() - 2], is_convergence_file);
  if (!setup.output.enabled) return;
  const GridValues& values = *study.extrapolated;
  write_fields(folder / file_names::extrapolated, setup, values.block, values,
               study.levels.back().end);
}

}  // namespace courant
