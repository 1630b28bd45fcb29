#include <fmt/format.h>

#include <algorithm>

#include "base/shell.hpp"
#include "cli/batch_parameters.hpp"
#include "cli/common_parameters.hpp"
#include "cli/plot.hpp"
#include "cli/printing.hpp"
#include "cli/scale_text.hpp"
#include "study/scaling/folder.hpp"
#include "study/scaling/launch.hpp"

namespace courant {
namespace {

void refuse_options(const Arguments& arguments, const Names& names, std::string_view reason) {
  for (const std::string& name : names) {
    if (arguments.has(name)) throw bad_input(fmt::format("{} has no effect {}", name, reason));
  }
}

/// A study is run, submitted or collected, and each takes only some of the options.
void refuse_idle_options(const Arguments& arguments) {
  const Names of_jobs{"--nodes", "--time", "--partition", "--account", "--site"};
  if (arguments.has("--collect")) {
    refuse_options(arguments,
                   joined({"--strong", "--weak", "--ranks", "--repeats", "--cores", "--slurm",
                           "--launcher", "--force", "--set", "--unset", "--"},
                          of_jobs),
                   "with --collect, which reads the study from its folder");
  } else if (arguments.has("--slurm")) {
    refuse_options(arguments, {"--latency", "--bandwidth"}, "with --slurm; give it to --collect");
  } else {
    refuse_options(arguments, of_jobs, "without --slurm");
  }
}

std::vector<int> read_rank_counts(const Arguments& arguments) {
  std::vector<int> counts = arguments.counts("--ranks");
  std::ranges::sort(counts);
  if (const auto twice = std::ranges::adjacent_find(counts); twice != counts.end()) {
    throw bad_input(fmt::format("--ranks lists {} twice; use --repeats", *twice));
  }
  return counts;
}

ScalingOptions read_scale_options(const Arguments& arguments) {
  if (arguments.has("--strong") == arguments.has("--weak")) {
    throw bad_input("scale needs either --strong (one grid for all) or --weak (one for each rank)");
  }
  if (!arguments.has("--ranks")) throw bad_input("scale needs a list such as --ranks 1,2,4");
  ScalingOptions options;
  if (arguments.has("--weak")) options.kind = ScalingKind::weak;
  options.ranks = read_rank_counts(arguments);
  options.repeats = arguments.count("--repeats").value_or(options.repeats);
  if (options.repeats > most_scaling_repeats) {
    throw bad_input(fmt::format("--repeats may be at most {}", most_scaling_repeats));
  }
  options.is_submitted = arguments.has("--slurm");
  options.cores = arguments.count("--cores").value_or(options.is_submitted ? options.ranks.back()
                                                                           : available_cores());
  return options;
}

NetworkModel read_network(const Arguments& arguments) {
  const NetworkModel usual;
  return {arguments.positive("--latency", usual.latency),
          arguments.positive("--bandwidth", usual.bandwidth)};
}

Path scaling_folder(const Arguments& arguments) {
  if (arguments.has("--output")) return arguments.text("--output");
  Path named = arguments.text("CASE");
  std::error_code ignored;
  if (std::filesystem::is_directory(named, ignored)) return named;
  return named.stem().string() + ".scale.out";
}

void report_scaling(const ScalingPlan& plan, const OutputFolder& folder,
                    const NetworkModel& network, bool as_json, const Communicator& world) {
  const std::vector<ScalingMeasurement> runs = collect_scaling(plan, folder.path());
  const ScalingReport report{plan, runs, project_scaling(plan, runs, network)};
  const std::string json = scaling_json(report).dump();
  print_report(world, as_json ? json : scaling_text(report));
  folder.write(file_names::scaling, json);
  folder.write(file_names::scaling_table, scaling_csv(report));
  folder.remove(file_names::scaling_picture);
  Console console(world, /*quiet=*/as_json);
  draw_report("scaling", folder / file_names::scaling, console);
  console.say("\nresults are in " + folder.path().string());
}

void submit_study(const ScalingPlan& plan, OutputFolder& folder, const Arguments& arguments,
                  const Communicator& world) {
  const BatchSettings settings = read_batch_settings(arguments);
  batch_script({.name = plan.base.name,
                .ranks = plan.options.ranks.back(),
                .arguments = {},
                .log = {},
                .settings = settings});  // Bad settings are refused before anything is written.
  save_scaling_plan(folder, plan, arguments.has("--force"));
  const bool as_json = arguments.has("--json");
  Console console(world, /*quiet=*/as_json);
  const Names ids = submit_scaling(plan, folder.path(), settings, console);
  console.say(
      fmt::format("once they have ended: courant scale {} --collect", shell_path(folder.path())));
  if (!as_json) return;
  print_report(world, Json(Json::Object{{"jobs", Json::Array(ids.begin(), ids.end())}}).dump());
}

ExitStatus execute_scale(const Arguments& arguments, const Communicator& world) {
  if (world.size() > 1) throw bad_input("scale starts the ranks itself; run it without a launcher");
  refuse_idle_options(arguments);
  const NetworkModel network = read_network(arguments);
  const bool as_json = arguments.has("--json");
  OutputFolder folder(scaling_folder(arguments), world);
  if (arguments.has("--collect")) {
    report_scaling(load_scaling_plan(folder, world), folder, network, as_json, world);
    return ExitStatus::finished;
  }
  const ScalingPlan plan =
      plan_scaling(load_source(arguments, world), read_scale_options(arguments));
  if (plan.options.is_submitted) {
    submit_study(plan, folder, arguments, world);
    return ExitStatus::finished;
  }
  save_scaling_plan(folder, plan, arguments.has("--force"));
  Console console(world, /*quiet=*/as_json);
  run_scaling(plan.options, folder.path(), arguments.text("--launcher", "mpirun"), console);
  report_scaling(plan, folder, network, as_json, world);
  return ExitStatus::finished;
}

}  // namespace

Command scale_command() {
  using enum Parameter::Kind;
  const std::vector<Parameter> own{
      {"--strong", flag, "Share the case's grid among the ranks"},
      {"--weak", flag, "Give every rank the case's grid, and lengthen the domain"},
      {"--ranks", optional, "The numbers of ranks, such as 1,2,4", "LIST"},
      {"--repeats", optional, "Runs of each, of which the median counts; 3 by default", "N"},
      {"--cores", optional, "Mark runs on more ranks than this as oversubscribed", "N"},
      {"--latency", optional, "For the model: of a message; 2e-6 by default", "SECONDS"},
      {"--bandwidth", optional, "For the model: of a rank; 1e9 by default", "BYTES/S"},
      output_parameter("name.scale.out"),
      {"--force", flag, "Replace a submitted study, or files that no study wrote"},
      json_parameter(),
      {"--collect", flag, "Report on runs that have ended; CASE may be their folder"},
      {"--slurm", flag, "Submit the runs as jobs, in place of starting them by mpirun"},
  };
  return {"scale", "Measure strong or weak scaling, and project it to 100,000 ranks",
          case_parameters(joined(own, batch_parameters())), execute_scale};
}

}  // namespace courant
