#include "study/qualification/qualify.hpp"

#include <fmt/format.h>

#include <array>

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/plot.hpp"
#include "cli/printing.hpp"
#include "run/output/console.hpp"
#include "study/report_folder.hpp"

namespace courant {
namespace {

constexpr std::string_view qualify_report = "qualify.json";
constexpr std::string_view qualify_picture = "qualify.png";

Names verdict_row(const Verdict& verdict) {
  Names row{verdict.name, "skipped", "-", "-", "-", "-", verdict.reason};
  if (verdict.passed) row[1] = *verdict.passed ? "passed" : "FAILED";
  if (const auto& run = verdict.run) {
    row[2] = fmt::format("{:.2e}", run->l1);
    if (run->shock.width) row[3] = fmt::format("{:.1f}", *run->shock.width);
    row[4] = fmt::format("{:.1f} %", 100 * run->shock.overshoot);
    row[5] = fmt::format("{:.0f}", run->repairs);
  }
  return row;
}

std::string qualification_text(const Qualification& qualification) {
  std::vector<Names> rows{{"case", "result", "error", "shock width", "overshoot", "repairs", ""}};
  Names failed;
  for (const Verdict& verdict : qualification.verdicts) {
    rows.push_back(verdict_row(verdict));
    if (!verdict.passed.value_or(true)) failed.push_back(verdict.name);
  }
  return fmt::format("{}\n{} {}\n", format_table(rows), qualification.scheme,
                     failed.empty() ? "fails no case" : "fails " + join_words(failed, "and"));
}

ExitStatus execute_qualify(const Arguments& arguments, const Communicator& world) {
  OutputFolder folder(arguments.text("--output", "qualify.out"), world);
  claim_for_report(folder, arguments.has("--force"), qualify_report, "cases",
                   std::array{qualify_picture});
  Qualification qualification;
  try {
    // The cases are too small to share among ranks.
    world.on_root([&] { qualification = qualify(arguments.list("--set")); });
  } catch (const Error&) {
    folder.withdraw();
    throw;
  }

  const bool as_json = arguments.has("--json");
  print_report(world, as_json ? qualification_json(qualification, false).dump()
                              : qualification_text(qualification));
  folder.remove(qualify_picture);
  folder.write(qualify_report, qualification_json(qualification, true).dump());
  Console console(world, /*quiet=*/as_json);
  world.on_root([&] { draw_report("qualification", folder / qualify_report, console); });
  console.say("results are in " + folder.path().string());
  return world.any(!qualification.passed()) ? ExitStatus::failed_a_case : ExitStatus::finished;
}

}  // namespace

Command qualify_command() {
  using enum Parameter::Kind;
  return {
      "qualify",
      "Try a gas scheme on cases that provoke the known ways of failing",
      {{"--set", repeatable, "Set a key of [scheme], or time.cfl; repeatable", "TABLE.KEY=VALUE"},
       output_parameter("qualify.out"),
       force_study_parameter(),
       json_parameter()},
      execute_qualify};
}

}  // namespace courant
