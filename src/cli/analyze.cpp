#include <array>

#include "cli/analyze_text.hpp"
#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/plot.hpp"
#include "cli/printing.hpp"
#include "run/output/console.hpp"
#include "study/report_folder.hpp"

namespace courant {
namespace {

constexpr std::string_view analysis_report = "analyze.json";
constexpr std::string_view analysis_picture = "analyze.png";

ExitStatus execute_analyze(const Arguments& arguments, const Communicator& world) {
  const CaseSource source = load_source(arguments, world);
  AnalysisOptions options;
  options.with_boundaries = arguments.has("--with-boundaries");
  if (arguments.has("--snapshot")) options.snapshot = arguments.text("--snapshot");
  CaseAnalysis analysis;
  // The grids are too small to share among ranks.
  world.on_root([&] { analysis = analyze_case(source, options); });

  const std::string name = Path(source.file).stem().string();
  OutputFolder folder(arguments.text("--output", name + ".analyze.out"), world);
  claim_for_report(folder, arguments.has("--force"), analysis_report, "curves",
                   std::array{analysis_picture});
  const bool as_json = arguments.has("--json");
  print_report(world, as_json ? analysis.json(false).dump() : analysis_text(analysis));
  folder.remove(analysis_picture);
  folder.write(analysis_report, analysis.json(true).dump());
  Console console(world, /*quiet=*/as_json);
  world.on_root([&] {
    if (analysis.scheme) draw_report("analysis", folder / analysis_report, console);
  });
  console.say("results are in " + folder.path().string());
  return ExitStatus::finished;
}

}  // namespace

Command analyze_command() {
  using enum Parameter::Kind;
  return {"analyze", "Measure the stability, damping and dispersion of a case's scheme",
          case_parameters(
              {{"--with-boundaries", flag, "Also find the spectrum of a step with the real sides"},
               {"--snapshot", optional, "Look for missing dissipation in these data", "FILE"},
               output_parameter("CASE.analyze.out"),
               force_study_parameter(),
               json_parameter()}),
          execute_analyze};
}

}  // namespace courant
