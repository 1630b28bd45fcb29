#include "run/restart/resume.hpp"

#include <fmt/format.h>

#include "run/output/summary.hpp"
#include "run/restart/case_change.hpp"
#include "run/restart/former_defaults.hpp"

namespace courant {
namespace {

Case recorded_case(const OutputFolder& folder) {
  if (!folder.holds(file_names::resolved)) {
    throw bad_input(
        fmt::format("cannot resume in {}: it holds results, but no checkpoint and no {} to say of "
                    "which case.\n  Choose another folder with -o, or start again with --force.",
                    folder.path().string(), file_names::resolved));
  }
  return parse_recorded_case(folder.read(file_names::resolved),
                             (folder / file_names::resolved).string());
}

bool ends_alike(const TimeSettings& a, const TimeSettings& b) {
  return a.end == b.end && a.steps == b.steps && a.steady == b.steady;
}

}  // namespace

bool resume(Simulation& simulation, const OutputFolder& folder, Checkpoints& checkpoints,
            Console& console) {
  const std::optional<Outcome> outcome = recorded_outcome(folder.read(file_names::summary));
  if (checkpoints.exist()) {
    checkpoints.restore(console);
    return outcome != Outcome::finished || !simulation.finished();
  }
  if (folder.holds_results()) {
    const Case before = recorded_case(folder);
    require_same_case(before, simulation.setup());
    if (outcome == Outcome::finished && ends_alike(before.time, simulation.setup().time)) {
      return false;
    }
    if (before.output.enabled && (outcome == Outcome::finished || outcome == Outcome::stopped)) {
      throw file_failure(fmt::format(
          "the run in {} wrote a checkpoint, which is gone.\n  Use --force to start again.",
          folder.path().string()));
    }
  }
  simulation.start();
  return true;
}

bool holds_finished_run(const OutputFolder& folder, const Case& setup) {
  if (!folder.holds_results()) return false;
  require_same_case(recorded_case(folder), setup);
  return recorded_outcome(folder.read(file_names::summary)) == Outcome::finished;
}

}  // namespace courant
