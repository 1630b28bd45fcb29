#include "cli/library_exits.hpp"

#include <mpi.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "base/error.hpp"
#include "base/workload.hpp"

namespace courant {
namespace {

void end_if_out_of_memory() {
  if (Working::innermost() == nullptr || !has_allocation_failed()) return;
  const OutOfMemory error;
  std::fflush(stdout);
  std::fprintf(stderr, "%s\n", error.what());
  constexpr int status = static_cast<int>(ExitStatus::bad_input);
  int ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks > 1) PMPI_Abort(MPI_COMM_WORLD, status);
  _exit(status);
}

/// Any other crash goes to the handler that was there before.
template <int Signal>
void explain_crash() {
  static struct sigaction earlier {};
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) {
    sigaction(Signal, &earlier, nullptr);
    end_if_out_of_memory();
    std::raise(Signal);
  };
  sigaction(Signal, &action, &earlier);
}

}  // namespace

void explain_library_exits() {
  std::set_new_handler([] { throw OutOfMemory(); });
  std::atexit(end_if_out_of_memory);
  explain_crash<SIGSEGV>();
  explain_crash<SIGABRT>();
}

}  // namespace courant

/// MPI's profiling interface lets a program stand in for any of its functions.
extern "C" int MPI_Abort(MPI_Comm comm, int errorcode) {
  if (!courant::OutOfMemory::is_pending()) courant::end_if_out_of_memory();
  return PMPI_Abort(comm, errorcode);
}
