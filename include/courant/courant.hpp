#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

/// courant as a library. The caller starts and ends MPI, and may give it any intracommunicator.
namespace courant::api {

/// The program's exit statuses.
enum class Status {
  finished = 0,
  bad_input = 2,
  numerical_failure = 3,
  file_failure = 4,
  stopped = 75,
};

/// A failure, with the message that the program would print. A collective call throws it on every
/// rank.
class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}

  Status status() const { return status_; }

 private:
  Status status_;
};

/// A case before it is checked. It must be the same on all the ranks that solve it.
struct Case {
  std::string text;  ///< TOML
  /// Names the case in messages; the paths of its data start from this file's folder.
  std::filesystem::path file = "case.toml";
  std::vector<std::string> set = {};    ///< "table.key=value", as `--set` takes it
  std::vector<std::string> unset = {};  ///< "table.key"
};

/// Reads a case file on the first of `ranks`, for all of them. Collective.
Case load_case(const std::filesystem::path& file, MPI_Comm ranks);

/// What to do about results that are in the folder already.
enum class Earlier { refuse, resume, replace };

struct RunOptions {
  /// If empty, `output.directory`, or else the case's name with ".out".
  std::filesystem::path directory = {};
  Earlier earlier = Earlier::refuse;
  bool quiet = false;
  /// Seconds after which to stop with a checkpoint.
  std::optional<double> wall_time = {};
};

/// Solves a case and writes its results, as `courant run` does. Collective. Returns `finished`, or
/// `stopped` if it can be resumed.
Status run(const Case& source, MPI_Comm ranks, const RunOptions& options = {});

/// The part of the grid that one rank holds. Unused axes have one point.
struct Part {
  int dimensions = 1;
  std::array<std::int64_t, 3> points{};  ///< of the whole grid
  std::array<std::int64_t, 3> offset{};  ///< the index there of this rank's first point
  std::array<std::int64_t, 3> count{};   ///< of this rank's points
};

/// A case solved in memory: it writes no file and prints nothing. Its const methods are local to
/// the rank. All ranks destroy it together, before MPI ends.
class Solver {
 public:
  /// Checks the case and sets its initial state. Collective.
  Solver(const Case& source, MPI_Comm ranks);
  ~Solver();
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;

  /// Takes one step; that of a steady case is its whole solve. Collective. It is an Error to step
  /// once the case is finished, or after a step has failed.
  void step();
  /// Steps until the case is finished. Collective.
  void finish();

  bool finished() const;
  /// These two stay 0 in a steady case.
  double time() const;
  std::int64_t steps() const;

  const std::vector<std::string>& field_names() const;
  Part part() const;
  /// A copy of this rank's values, with the first axis varying fastest. They are NaN outside the
  /// case's region. A steady case has none until it is finished.
  std::vector<double> field(const std::string& name) const;
  /// Where those values are now, in the grid's coordinates; on a mapped grid, x, y and z.
  std::vector<std::array<double, 3>> positions() const;

  /// What the program would warn of, each only once. Collective.
  std::vector<std::string> take_warnings();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace courant::api
