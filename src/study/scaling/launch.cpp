#include "study/scaling/launch.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <set>

#include "study/process.hpp"
#include "study/scaling/folder.hpp"

namespace courant {
namespace {

Names scaling_run_arguments(const Path& folder, int ranks, int repeat) {
  const Path whole = std::filesystem::absolute(folder);
  return {"run",     scaling_case(whole, ranks).string(),
          "-o",      scaling_run(whole, ranks, repeat).string(),
          "--force", "--quiet"};
}

/// The exit status of `command`, as a shell would give it. All that it prints goes to standard
/// error.
int launcher_status(const Names& command) {
  Names environment = starting_environment();
  // Open MPI 4 and 5 would refuse more ranks than cores. Unlike their option, these variables harm
  // no other launcher.
  for (const auto& [name, value] :
       {std::pair{"OMPI_MCA_rmaps_base_oversubscribe", "1"},
        std::pair{"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"}}) {
    if (std::getenv(name) == nullptr) environment.push_back(fmt::format("{}={}", name, value));
  }
  const auto child =
      start_process(command, environment, {{STDIN_FILENO}, {STDOUT_FILENO, STDERR_FILENO}});
  if (const auto status = child ? wait_for_process(*child) : std::nullopt) return *status;
  const char* reason = std::strerror(errno);
  throw bad_input(fmt::format("cannot run {}: {}.\n  Name another with --launcher.",
                              in_quotes(command[0]), reason));
}

Error failed_scaling_run(int status, const Path& run) {
  const std::string message =
      fmt::format("the study ends here: {} had exit status {}", run.string(), status);
  if (status == static_cast<int>(ExitStatus::numerical_failure)) return numerical_failure(message);
  if (status == static_cast<int>(ExitStatus::file_failure)) return file_failure(message);
  return bad_input(message);
}

BatchSettings settings_of_point(BatchSettings settings, Index ranks, Index most_ranks) {
  settings.options.emplace_back("--exclusive");
  if (settings.nodes) {
    settings.nodes = static_cast<int>(round_up(*settings.nodes * ranks, most_ranks) / most_ranks);
  }
  return settings;
}

}  // namespace

int available_cores() {
  int tasks = 0;
  if (const char* text = std::getenv("SLURM_NTASKS")) {
    std::from_chars(text, text + std::strlen(text), tasks);
  }
  if (tasks > 0) return tasks;
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof allowed, &allowed);
  std::set<std::string> cores;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (!CPU_ISSET(cpu, &allowed)) continue;
    const Path threads =
        fmt::format("/sys/devices/system/cpu/cpu{}/topology/thread_siblings_list", cpu);
    cores.insert(read_text_file(threads).value_or(std::to_string(cpu)));
  }
  return std::max(static_cast<int>(cores.size()), 1);
}

void run_scaling(const ScalingOptions& options, const Path& folder, const std::string& launcher,
                 Console& console) {
  // Repeats are the outer loop, so that a slow spell of the machine spoils no point's median.
  for (int repeat = 1; repeat <= options.repeats; ++repeat) {
    for (const int ranks : options.ranks) {
      console.say(fmt::format("run {} of {} on {} rank{}", repeat, options.repeats, ranks,
                              ranks == 1 ? "" : "s"));
      const int status = launcher_status(
          launch_command(launcher, ranks, scaling_run_arguments(folder, ranks, repeat)));
      if (status != 0) throw failed_scaling_run(status, scaling_run(folder, ranks, repeat));
    }
  }
}

Names submit_scaling(const ScalingPlan& plan, const Path& folder, const BatchSettings& settings,
                     Console& console) {
  const ScalingOptions& options = plan.options;
  Names ids;
  for (int repeat = 1; repeat <= options.repeats; ++repeat) {
    // The largest job is the likeliest to be refused, so it goes first.
    for (auto ranks = options.ranks.rbegin(); ranks != options.ranks.rend(); ++ranks) {
      const Path run = scaling_run(folder, *ranks, repeat);
      const BatchJob job{.name = plan.base.name + '-' + run.filename().string(),
                         .ranks = *ranks,
                         .arguments = scaling_run_arguments(folder, *ranks, repeat),
                         .log = run / "job.log",
                         .settings = settings_of_point(settings, *ranks, options.ranks.back())};
      const Path script = run / "job.sbatch";
      std::error_code ignored;  // Writing the script reports a failure.
      std::filesystem::create_directory(run, ignored);
      write_text_file(script, batch_script(job));
      ids.push_back(submit_script(script));
      console.say(fmt::format("submitted job {}; its log is {}", ids.back(), job.log.string()));
    }
  }
  return ids;
}

}  // namespace courant
