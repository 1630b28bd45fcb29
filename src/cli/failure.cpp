#include "cli/failure.hpp"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <new>
#include <optional>
#include <thread>
#include <vector>

#include "base/out_of_memory.hpp"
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

/// A terminate handler can reach nothing but static storage.
struct LastResort {
  std::terminate_handler former = nullptr;
  std::vector<char> reserve;  ///< given up so that MPI can still work
  std::optional<Communicator> meeting;
};

LastResort& last_resort() {
  static LastResort resort;
  return resort;
}

[[noreturn]] void abort_job(const char* message) {
  const std::optional<Communicator>& meeting = last_resort().meeting;
  const bool is_shared = meeting && all_arrive(*meeting);
  if (!is_shared || meeting->is_root()) std::fprintf(stderr, "%s\n", message);
  if (is_shared) all_arrive(*meeting);  // The root has spoken.
  constexpr auto status = static_cast<int>(ExitStatus::bad_input);
  int is_ended = 0;
  MPI_Finalized(&is_ended);
  if (meeting && is_ended == 0) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

void explain_termination() {
  last_resort().reserve = std::vector<char>();
  try {
    if (std::current_exception()) throw;
  } catch (const std::bad_alloc& failure) {
    abort_job(memory_message(failure));
  } catch (...) {
    last_resort().former();
  }
  last_resort().former();
}

/// Of several ranks, none may catch std::bad_alloc: on the way here, destructors would close files
/// and free solvers collectively, and wait for ranks that are elsewhere. Uncaught, it runs none.
ExitStatus run_within_memory(const Communicator& world, const std::function<ExitStatus()>& work) {
  if (world.size() > 1) return work();
  try {
    return work();
  } catch (const std::bad_alloc& failure) {
    throw bad_input(memory_message(failure));
  }
}

}  // namespace

void end_job_when_out_of_memory() {
  last_resort().former = std::set_terminate(explain_termination);
  last_resort().reserve.reserve(std::size_t{4} << 20);
}

void print_error(const Error& error) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s\n", error.what());
}

ExitStatus report_failure(const Communicator& world, const std::function<ExitStatus()>& work) {
  // On a communicator of its own, the barrier cannot meet a collective that others are still in.
  MPI_Comm duplicate = MPI_COMM_NULL;
  MPI_Comm_dup(world.handle(), &duplicate);
  const Communicator meeting = world.adopt(duplicate);
  if (!last_resort().meeting) last_resort().meeting = meeting;
  try {
    return run_within_memory(world, work);
  } catch (const Error& error) {
    return report(error, meeting);
  } catch (const std::filesystem::filesystem_error& error) {
    return report(file_failure(error.what()), meeting);
  }
}

}  // namespace courant
