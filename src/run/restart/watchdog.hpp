#pragma once

#include <array>
#include <csignal>
#include <optional>

#include "base/timer.hpp"
#include "io/files.hpp"
#include "run/simulation.hpp"

namespace courant {

/// From now on SIGUSR1 does not end the process, but waits for the next Watchdog. For a program to
/// call first of all: a batch system's warning may come while MPI starts or the case is read.
void remember_stop_signal();

/// Watches the wall clock, the stop file, and the signals SIGUSR1 and SIGTERM, which it catches
/// while it lives. Local to the rank.
class Watchdog {
 public:
  /// Only one rank should be given the `stop_file`; the others pass an empty path.
  Watchdog(std::optional<double> wall_time, double checkpoint_seconds, Path stop_file);
  ~Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

  /// What is due now. A stop file that is found is removed.
  Requests poll();
  /// Starts anew the intervals of the requests that have been `served`.
  void reset(const Requests& served);

 private:
  bool take_stop_file(double now);

  Stopwatch watch_;
  std::optional<double> wall_time_;
  double checkpoint_seconds_;
  Path stop_file_;
  double next_checkpoint_;
  double next_flush_ = 0;
  double next_look_ = 0;
  std::array<struct sigaction, 2> former_actions_{};
};

}  // namespace courant
