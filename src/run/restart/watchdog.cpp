#include "run/restart/watchdog.hpp"

#include <unistd.h>

#include <atomic>
#include <utility>

namespace courant {
namespace {

constexpr std::array stop_signals{SIGUSR1, SIGTERM};
constexpr double flush_seconds = 2;
/// Between looks for the stop file, which on a parallel file system are not free.
constexpr double look_seconds = 0.5;

/// A signal handler can reach nothing but static storage.
std::atomic<bool>& signal_arrived() {
  static constinit std::atomic<bool> arrived{false};
  return arrived;
}

void note_signal(int /*number*/) { signal_arrived() = true; }

void catch_signal(int number, struct sigaction* former) {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, former);
}

}  // namespace

void remember_stop_signal() { catch_signal(SIGUSR1, nullptr); }

Watchdog::Watchdog(std::optional<double> wall_time, double checkpoint_seconds, Path stop_file)
    : wall_time_(wall_time),
      checkpoint_seconds_(checkpoint_seconds),
      stop_file_(std::move(stop_file)),
      next_checkpoint_(checkpoint_seconds) {
  for (std::size_t i = 0; i < stop_signals.size(); ++i) {
    catch_signal(stop_signals[i], &former_actions_[i]);
  }
}

Watchdog::~Watchdog() {
  for (std::size_t i = 0; i < stop_signals.size(); ++i) {
    sigaction(stop_signals[i], &former_actions_[i], nullptr);
  }
  signal_arrived() = false;
}

Requests Watchdog::poll() {
  const double now = watch_.seconds();
  return {.flush = now >= next_flush_,
          .checkpoint = now >= next_checkpoint_,
          .stop = take_stop_file(now) || signal_arrived() || (wall_time_ && now >= *wall_time_)};
}

void Watchdog::reset(const Requests& served) {
  if (served.flush) next_flush_ = watch_.seconds() + flush_seconds;
  if (served.checkpoint) next_checkpoint_ = watch_.seconds() + checkpoint_seconds_;
}

bool Watchdog::take_stop_file(double now) {
  if (stop_file_.empty() || now < next_look_) return false;
  next_look_ = now + look_seconds;
  return unlink(stop_file_.c_str()) == 0;
}

}  // namespace courant
