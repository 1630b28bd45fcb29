#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/communicator.hpp"
#include "base/index.hpp"
#include "io/files.hpp"

namespace courant {

/// The names of the files in a run's folder.
namespace file_names {
constexpr std::string_view final_state = "final.h5";
constexpr std::string_view latest_state = "latest.h5";  ///< of a run that has not finished
constexpr std::string_view series = "solution.xdmf";
constexpr std::string_view checkpoint = "checkpoint.h5";
constexpr std::string_view previous_checkpoint = "checkpoint.previous.h5";
constexpr std::string_view history = "history.csv";
constexpr std::string_view resolved = "resolved.toml";
constexpr std::string_view summary = "summary.json";
constexpr std::string_view stop = "stop";
}  // namespace file_names

/// "snapshot_00012.h5"
std::string snapshot_name(Index number);
/// The inverse; nothing for any name that `snapshot_name` cannot give.
std::optional<Index> snapshot_number(std::string_view name);
/// Whether a run writes a file of this name.
bool is_result(std::string_view name);
/// The numbers of the snapshots in `folder`, in order.
std::vector<Index> snapshot_numbers(const Path& folder);

/// The folder of a run's results, locked against other runs. The lock is the kernel's, and so ends
/// with the process, however that ends. The root does all the work; methods are collective.
class OutputFolder {
 public:
  /// Changes nothing on the disk. Throws a bad-input Error if another run has the folder.
  OutputFolder(Path path, Communicator communicator);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  const Path& path() const { return path_; }
  /// Local to the rank.
  Path operator/(std::string_view name) const { return path_ / name; }

  bool holds_results() const;
  bool holds(std::string_view name) const;
  /// The contents of a file; empty if it cannot be read.
  std::string read(std::string_view name) const;

  /// Creates the folder if need be. Throws a bad-input Error if it cannot be written to.
  void claim();
  /// Removes the folder again, if `claim` created it and it is still empty.
  void withdraw() const;
  /// Removes the files that a run writes, and no others.
  void remove_results() const;
  /// Removes the temporaries of the files that `is_own`. Others may belong to a job on another
  /// node, which the lock need not reach.
  void remove_leftovers(const std::function<bool(std::string_view)>& is_own) const;
  void remove(std::string_view name) const;
  void write(std::string_view name, std::string_view text) const;

 private:
  void lock();

  Path path_;
  Communicator communicator_;
  int descriptor_ = -1;
  bool is_new_ = false;  ///< known to the root alone
};

}  // namespace courant
