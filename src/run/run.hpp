#pragma once

#include <filesystem>
#include <optional>

#include "base/error.hpp"
#include "run/case.hpp"

namespace courant {

struct RunOptions {
  /// If empty, `output.directory`, or else the case's name with ".out".
  std::filesystem::path directory;
  bool resume = false;
  /// Replace earlier results; `resume` takes precedence.
  bool force = false;
  bool quiet = false;
  /// Seconds after which to stop with a checkpoint.
  std::optional<double> wall_time;
};

/// Solves a case and writes its results. Collective. Returns `finished` or `stopped`; any other
/// outcome is an Error, thrown on all ranks.
ExitStatus run_case(const Case& setup, const RunOptions& options, const Communicator& communicator);

}  // namespace courant
