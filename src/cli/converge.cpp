#include "study/convergence/converge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/converge_text.hpp"
#include "cli/plot.hpp"
#include "cli/printing.hpp"
#include "run/output/console.hpp"
#include "study/convergence/folder.hpp"
#include "study/convergence/report.hpp"

namespace courant {
namespace {

StudyOptions read_options(const Arguments& arguments) {
  StudyOptions options;
  options.levels = arguments.count("--levels").value_or(options.levels);
  if (!arguments.has("--refine")) return options;
  const std::string word = arguments.text("--refine");
  const Names names = refinement_names();
  const auto found = std::ranges::find(names, canonical_name(word));
  if (found == names.end()) {
    throw bad_input("--refine: unknown choice " + in_quotes(word) + suggestion(word, names));
  }
  options.refine = static_cast<Refinement>(found - names.begin());
  return options;
}

Convergence solve_levels(const StudyPlan& plan, const OutputFolder& folder,
                         const Communicator& world, Console& console) {
  const auto announce = [&, number = 0](const Level& level) mutable {
    console.say(
        fmt::format("level {} of {}: {}", ++number, plan.levels.size(), describe_level(level)));
  };
  const auto warn = [&](const std::string& warning) { console.warn(warning); };
  try {
    return converge(plan, world, {announce, warn});
  } catch (const Error&) {
    folder.withdraw();
    throw;
  }
}

ExitStatus execute_converge(const Arguments& arguments, const Communicator& world) {
  const StudyOptions options = read_options(arguments);
  const StudyPlan plan = plan_study(load_source(arguments, world), options, world);
  OutputFolder folder(arguments.text("--output", plan.levels.front().name + ".converge.out"),
                      world);
  claim_for_study(folder, plan, arguments.has("--force"));

  const bool as_json = arguments.has("--json");
  Console console(world, /*quiet=*/as_json);
  const Convergence study = solve_levels(plan, folder, world, console);
  print_report(world,
               as_json ? convergence_json(plan, study).dump() : convergence_text(plan, study));
  write_study(folder, plan, study);
  world.on_root([&] { draw_report("convergence", folder / file_names::convergence, console); });
  console.say("\nresults are in " + folder.path().string());
  return ExitStatus::finished;
}

}  // namespace

Command converge_command() {
  using enum Parameter::Kind;
  return {
      "converge", "Measure the order of accuracy by refinement, and extrapolate",
      case_parameters({
          {"--levels", optional, "How many to solve, from the case's own on; 3 by default", "N"},
          {"--refine", optional, "What to halve: both (default), space or time", "WHAT"},
          output_parameter("name.converge.out"),
          force_study_parameter(),
          json_parameter(),
      }),
      execute_converge};
}

}  // namespace courant
