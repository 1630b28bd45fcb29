#include "base/runtime.hpp"

#include <fmt/format.h>
#include <petscsys.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "base/error.hpp"
#include "base/options_file.hpp"
#include "base/text.hpp"
#include "base/workload.hpp"

namespace courant {
namespace {

/// PETSc's state is global, and so is the text of its last error.
std::string& last_message() {
  static std::string message;
  return message;
}

PetscErrorCode note_error(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/,
                          const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                          const char* message, void* /*context*/) {
  if (type != PETSC_ERROR_INITIAL) return code;
  // The code alone does not tell: PETSc 3.18 gives a line number in its place.
  if (code == PETSC_ERR_MEM || has_allocation_failed()) {
    hold_out_of_memory(OutOfMemory());
  } else {
    last_message() = message != nullptr ? message : "";
  }
  return code;
}

/// Open MPI 4.1 reads and rewrites the gaps between a rank's pieces of a file without locking out
/// the other ranks, which now and then corrupts a collective write. Its sieved reads can drop
/// values too. This runs before `main`, since a caller of the library starts MPI itself.
[[gnu::constructor]] void avoid_data_sieving() {
  setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", 0);
  setenv("OMPI_MCA_fbtl_posix_read_datasieving", "0", 0);
}

#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
/// Whether Open MPI has a component for PMI-1, PMI-2 or Cray's PMI. A child asks, since asking
/// settles how this process would start.
bool speaks_pmi() {
  const pid_t child = fork();
  if (child == 0) {
    int result = 0;
    if (MPI_T_init_thread(MPI_THREAD_SINGLE, &result) != MPI_SUCCESS) _exit(1);
    for (const char* name :
         {"pmix_s1_major_version", "pmix_s2_major_version", "pmix_cray_major_version"}) {
      if (MPI_T_cvar_get_index(name, &result) == MPI_SUCCESS) _exit(1);
    }
    _exit(0);
  }
  int status = 0;
  return child < 0 || waitpid(child, &status, 0) != child || status != 0;
}

/// In a step of Slurm's that it cannot talk to, Open MPI 4 aborts. With the step hidden, it starts
/// alone, as other MPIs do.
void initialize_mpi() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  const char* step = std::getenv("SLURM_STEP_ID");
  const std::string step_id = step != nullptr ? step : "";
  const bool hides_step =
      step != nullptr && !is_set("PMIX_RANK") && !is_set("FLUX_JOB_ID") && !speaks_pmi();
  if (hides_step) unsetenv("SLURM_STEP_ID");
  MPI_Init(nullptr, nullptr);
  if (hides_step) setenv("SLURM_STEP_ID", step_id.c_str(), 1);
}
#else
void initialize_mpi() { MPI_Init(nullptr, nullptr); }
#endif

/// A monitor that cannot be printed is no reason to end a solve.
void let_printing_fail() {
  static const auto print = PetscVFPrintf;
  PetscVFPrintf = [](FILE* stream, const char* format, va_list values) {
    const PetscErrorCode code = print(stream, format, values);
    return stream == stdout || stream == stderr ? PetscErrorCode{} : code;
  };
}

/// Without a launcher, Open MPI would start a daemon that only MPI_Comm_spawn needs. Without that,
/// all lone processes would share one scratch folder, which each removes from under the others.
void start_mpi() {
  constexpr const char* scratch = "OMPI_MCA_orte_top_session_dir";
  const bool needs_scratch = std::getenv("PMIX_RANK") == nullptr &&
                             std::getenv("PMI_RANK") == nullptr && std::getenv(scratch) == nullptr;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  if (needs_scratch) {
    const char* parent = std::getenv("TMPDIR");
    const bool has_parent = parent != nullptr && *parent != '\0';
    const std::string folder =
        fmt::format("{}/ompi.courant.{}.{}", has_parent ? parent : "/tmp", getuid(), getpid());
    setenv(scratch, folder.c_str(), 0);
  }
  initialize_mpi();
  if (needs_scratch) unsetenv(scratch);
}

}  // namespace

Runtime::Runtime() {
  // Past a limit on file size, a write should fail with a message and not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  start_mpi();
  owns_mpi_ = true;
}

Runtime::~Runtime() {
  if (!owns_mpi_) return;
  if (PetscInitializeCalled == PETSC_TRUE) PetscFinalize();
  MPI_Finalize();
}

void use_petsc(const Communicator& communicator, const std::string& options) {
  std::string expanded;
  communicator.on_root([&] { expanded = expand_options_files(options); });
  communicator.broadcast(expanded);
  const bool is_running = PetscInitializeCalled == PETSC_TRUE;
  // Starting is collective over PETSc's world. Ranks outside this run cannot be part of that, nor
  // can those that started it in an earlier one.
  const bool all_start =
      !communicator.any(is_running) && communicator.size() == Communicator(MPI_COMM_WORLD).size();
  if (is_running) {
    petsc_check(PetscOptionsClear(nullptr));
  } else {
    let_printing_fail();
    PETSC_COMM_WORLD = all_start ? MPI_COMM_WORLD : MPI_COMM_SELF;
    petsc_check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  }
  petsc_check(PetscPushErrorHandler(note_error, nullptr));
  petsc_check(PetscOptionsInsertString(nullptr, expanded.c_str()));
  if (!is_running) petsc_check(PetscInitializeNoArguments());
}

void petsc_check(int code) {
  if (code == 0) return;
  throw_held_out_of_memory();
  const char* kind = nullptr;
  PetscErrorMessage(code, &kind, nullptr);
  const bool is_option = code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_ARG_OUTOFRANGE ||
                         code == PETSC_ERR_USER || code == PETSC_ERR_FILE_OPEN ||
                         code == PETSC_ERR_MISSING_FACTOR || code == PETSC_ERR_SUP;
  throw Error(is_option ? ExitStatus::bad_input : ExitStatus::numerical_failure,
              "PETSc: " + (last_message().empty() && kind != nullptr ? kind : last_message()));
}

std::vector<std::string> unused_petsc_options() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  petsc_check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> warnings;
  for (PetscInt i = 0; i < count; ++i) {
    const std::string name = names[i];
    if (name.starts_with("options_")) continue;  // PETSc reads these as it ends
    warnings.push_back(fmt::format("the PETSc option {} was not used", in_quotes('-' + name)));
  }
  petsc_check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return warnings;
}

}  // namespace courant
