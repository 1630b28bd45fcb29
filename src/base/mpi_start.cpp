#include "base/mpi_start.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

namespace courant {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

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
  const char* step = std::getenv("SLURM_STEP_ID");
  const std::string step_id = step != nullptr ? step : "";
  const bool hides_step =
      step != nullptr && !is_set("PMIX_RANK") && !is_set("FLUX_JOB_ID") && !speaks_pmi();
  if (hides_step) unsetenv("SLURM_STEP_ID");
  MPI_Init(nullptr, nullptr);
  if (hides_step) setenv("SLURM_STEP_ID", step_id.c_str(), 1);
}
#else
/// A lone process of Open MPI 5 would leave a file of shared memory behind in /dev/shm.
void initialize_mpi() {
  if (!is_set("PMIX_RANK")) setenv("OMPI_MCA_btl", "self", 1);
  MPI_Init(nullptr, nullptr);
}
#endif

}  // namespace

/// Without a launcher, Open MPI 4 would start a daemon that only MPI_Comm_spawn needs. Without
/// that, all lone processes would share one scratch folder, which each removes from under the
/// others.
void start_mpi() {
  constexpr const char* scratch = "OMPI_MCA_orte_top_session_dir";
  const bool needs_scratch = !is_set("PMIX_RANK") && !is_set("PMI_RANK") && !is_set(scratch);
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

}  // namespace courant
