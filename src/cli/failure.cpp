#include "cli/failure.hpp"

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <new>
#include <thread>

#include "base/timer.hpp"

namespace courant {
namespace {

/// Whether every rank calls this within a few seconds.
bool all_arrive(const Communicator& meeting) {
  constexpr double patience_seconds = 4;
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting.handle(), &barrier);
  for (const Stopwatch wait; wait.seconds() < patience_seconds;) {
    int is_done = 0;
    MPI_Test(&barrier, &is_done, MPI_STATUS_IGNORE);
    if (is_done != 0) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

ExitStatus report(const Error& error, const Communicator& meeting) {
  const bool is_shared = all_arrive(meeting);
  if (!is_shared || meeting.is_root()) print_error(error);
  if (!is_shared) MPI_Abort(MPI_COMM_WORLD, static_cast<int>(error.status()));
  return error.status();
}

}  // namespace

void print_error(const Error& error) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s\n", error.what());
}

ExitStatus report_failure(const Communicator& world, const std::function<ExitStatus()>& work) {
  // On a communicator of its own, the barrier cannot meet a collective that others are still in.
  MPI_Comm duplicate = MPI_COMM_NULL;
  MPI_Comm_dup(world.handle(), &duplicate);
  const Communicator meeting = world.adopt(duplicate);
  try {
    return work();
  } catch (const Error& error) {
    return report(error, meeting);
  } catch (const std::bad_alloc&) {
    return report(bad_input("out of memory; use fewer cells or more nodes"), meeting);
  } catch (const std::filesystem::filesystem_error& error) {
    return report(file_failure(error.what()), meeting);
  }
}

}  // namespace courant
