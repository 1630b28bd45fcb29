#include <fmt/format.h>

#include "cli/batch_parameters.hpp"
#include "cli/common_parameters.hpp"
#include "cli/printing.hpp"
#include "run/job.hpp"
#include "run/output/data_paths.hpp"
#include "run/planning/plan.hpp"
#include "run/restart/resume.hpp"

namespace courant {
namespace {

Names resuming_run(const Arguments& arguments, const Path& folder) {
  Names words{"run", arguments.text("CASE"), "--resume", "-o", folder.string()};
  for (const char* option : {"--set", "--unset"}) {
    for (const std::string& value : arguments.list(option)) words = joined(words, {option, value});
  }
  const Names petsc = arguments.list("--");
  return petsc.empty() ? words : joined(joined(words, {"--"}), petsc);
}

BatchJob describe_job(const Arguments& arguments, const Case& setup, const Path& folder) {
  const std::optional<int> ranks = arguments.count("--ranks");
  if (!ranks) throw bad_input("submit needs --ranks N, the number of MPI ranks");
  plan_run(setup, *ranks);
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(setup.file, ignored)) {
    throw bad_input(setup.file + ": the job reads the case when it starts, so it must be a file");
  }
  const bool has_checkpoints = !setup.problem.is_steady() && setup.output.enabled;
  return {.name = setup.name,
          .ranks = *ranks,
          .arguments = resuming_run(arguments, folder),
          .log = folder / "job.log",
          .settings = read_batch_settings(arguments),
          .stop_file = has_checkpoints ? folder / file_names::stop : Path()};
}

/// Refuses now what the job would refuse after its wait: a folder in use, or with another case.
Path save_script(const std::string& script, const Case& setup, const Path& path,
                 const Communicator& world) {
  constexpr std::string_view name = "job.sbatch";
  OutputFolder folder(path, world);
  holds_finished_run(folder, rebased_to(path, setup));
  folder.claim();
  folder.remove_leftovers([&](std::string_view file) { return file == name; });
  folder.write(name, script);
  return folder / name;
}

ExitStatus execute_submit(const Arguments& arguments, const Communicator& world) {
  const Case setup = load_case(arguments, world);
  const Path folder = choose_folder(setup, arguments.text("--output"));
  BatchJob job;
  std::string script;
  world.on_root([&] {
    job = describe_job(arguments, setup, folder);
    script = batch_script(job);
  });
  if (arguments.has("--dry-run")) {
    print_once(world, script);
    return ExitStatus::finished;
  }
  const Path file = save_script(script, setup, folder, world);
  std::string id;
  world.on_root([&] { id = submit_script(file); });
  print_report(world, fmt::format("submitted job {}; its log is {}\n", id, job.log.string()));
  if (world.any(world.is_root() && job.stop_file.empty())) {
    print_report(world, "this case writes no checkpoint, so it must end within the time limit\n");
  }
  return ExitStatus::finished;
}

}  // namespace

Command submit_command() {
  using enum Parameter::Kind;
  const std::vector<Parameter> own{
      {"--ranks", optional, "The number of MPI ranks; required", "N"},
      output_parameter("the case's name.out"),
      {"--dry-run", flag, "Print the job's script, and do nothing else"},
  };
  return {"submit", "Solve a case as a Slurm job, which queues again until it is done",
          case_parameters(joined(own, batch_parameters())), execute_submit};
}

}  // namespace courant
