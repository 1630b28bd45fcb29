// Batch jobs for Slurm. Everything here is local to the rank.
#pragma once

#include <optional>
#include <string>

#include "base/text.hpp"
#include "io/files.hpp"

namespace courant {

/// What a job asks of the cluster. Whatever is empty is left to Slurm.
struct BatchSettings {
  std::optional<int> nodes = {};
  std::optional<double> seconds = {};  ///< the time limit
  std::string partition = {};
  std::string account = {};
  /// Split at blanks; "-n RANKS" follows.
  std::string launcher = "srun";
  /// How long before the limit a job that requeues is told to stop.
  double margin_seconds = 120;
  Names modules = {};
  /// Further options of sbatch, each as "--name" or "--name=value".
  Names options = {};
  /// Lines of shell, which run after the modules are loaded.
  Names setup = {};
};

/// A run of this program, started from the present working directory.
struct BatchJob {
  std::string name;
  int ranks = 1;
  Names arguments;  ///< {"run", "sod.toml"}
  Path log;         ///< gets the job's output; its folder must exist when the job starts
  BatchSettings settings = {};
  /// If given, the job stops its run with this file before the time limit, and queues again.
  Path stop_file = {};
};

/// The text of the job, from the templates in jobs/slurm. Throws a bad-input Error.
std::string batch_script(const BatchJob& job);

/// Hands the file `script` to sbatch, and returns the job's id. Throws a bad-input Error if
/// sbatch refuses, which gives its reason on standard error.
std::string submit_script(const Path& script);

}  // namespace courant
