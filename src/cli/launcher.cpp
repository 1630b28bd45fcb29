#include "cli/launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "base/parse_number.hpp"
#include "cli/failure.hpp"
#include "io/files.hpp"

namespace courant {
namespace {

/// The variables in which a launcher tells each process their number and its own.
struct LauncherVariables {
  const char* size;
  const char* rank;
};

/// Not SLURM_NTASKS, which a batch script has too.
constexpr LauncherVariables srun_variables{"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"};

/// The innermost comes first: an mpiexec may start its daemons with the scheduler's launcher.
constexpr std::array<LauncherVariables, 7> launcher_variables{{
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
    {"PMI_SIZE", "PMI_RANK"},  // MPICH, Intel MPI
    {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"},
    {"PALS_LOCAL_SIZE", "PALS_RANKID"},            // PBS on HPE Cray, which counts one node only
    {"JSM_NAMESPACE_SIZE", "JSM_NAMESPACE_RANK"},  // LSF
    {"FLUX_JOB_SIZE", "FLUX_TASK_RANK"},
    srun_variables,
}};

std::optional<int> number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? std::nullopt : parse_number<int>(text);
}

bool process_file_holds(int process, std::string_view file, std::string_view text) {
  const auto contents = read_text_file(fmt::format("/proc/{}/{}", process, file));
  return contents && ('\0' + *contents).find(text) != std::string::npos;
}

bool has_terminal() {
  const int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
  if (terminal >= 0) close(terminal);
  return terminal >= 0;
}

/// Whether Slurm's `task` is a batch script, which keeps the variables of a step that submitted it,
/// or the shell of `srun --pty`. Either starts its commands once.
bool is_lone_shell(int task) {
  if (task == getpid()) return process_file_holds(getppid(), "cmdline", ".batch]");
  return process_file_holds(task, "cmdline", "/slurm_script") ||
         (std::getenv("SLURM_PTY_PORT") != nullptr && has_terminal());
}

/// Those of the launcher that started this process, if any did.
std::optional<LauncherVariables> own_launcher() {
  const std::optional<int> task = number_in_environment("SLURM_TASK_PID");
  const bool is_in_shell = task && is_lone_shell(*task);
  if (task == getpid() && !is_in_shell) return srun_variables;
  for (const LauncherVariables& variables : launcher_variables) {
    const std::optional<int> size = number_in_environment(variables.size);
    if (!size) continue;
    const std::string entry = fmt::format("{0}{1}={2}{0}", '\0', variables.size, *size);
    if (!is_in_shell || !process_file_holds(*task, "environ", entry)) return variables;
  }
  return std::nullopt;
}

/// "Open MPI v4.1.4" or "MPICH Version: 4.3.0"
std::string mpi_name() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name;
  for (const char letter : std::string_view(text.data())) {
    if (letter == ',' || letter == '\n') break;
    const bool is_blank = letter == ' ' || letter == '\t';
    if (!is_blank || !name.ends_with(' ')) name += is_blank ? ' ' : letter;
  }
  return name;
}

Error unjoined_ranks(const char* variable, int size) {
#ifdef OPEN_MPI
  constexpr const char* interface = "pmix";
#else
  constexpr const char* interface = "pmi2";
#endif
  return bad_input(fmt::format(
      "the launcher started {} separate programs of one rank each, not one MPI job ({}={}).\n"
      "  Use the mpirun or mpiexec of the MPI that courant was built with: {}.\n"
      "  Under Slurm, srun --mpi={} should do too; srun --mpi=list shows the choices.\n"
      "  courant submit takes either as --launcher.\n"
      "  If each program is to solve by itself, in a folder of its own, add --separate.",
      size, variable, size, mpi_name(), interface));
}

}  // namespace

bool refuse_unjoined_ranks(const Communicator& world) {
  const std::optional<LauncherVariables> launcher =
      world.size() == 1 ? own_launcher() : std::nullopt;
  if (!launcher) return false;
  const int size = number_in_environment(launcher->size).value_or(1);
  if (size <= 1) return false;
  if (number_in_environment(launcher->rank).value_or(0) == 0) {
    print_error(unjoined_ranks(launcher->size, size));
  } else {
    // A launcher may kill them all when one fails, so the first needs time to speak.
    std::this_thread::sleep_for(std::chrono::seconds(3));
  }
  return true;
}

}  // namespace courant
