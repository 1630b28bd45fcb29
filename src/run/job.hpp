#pragma once

#include <functional>

#include "base/timer.hpp"
#include "run/output/console.hpp"
#include "run/output/folder.hpp"
#include "run/output/summary.hpp"
#include "run/run.hpp"

namespace courant {

/// Where a run's results go: `named`, unless that is empty.
Path choose_folder(const Case& setup, const Path& named);

/// What surrounds the calculation in one `courant run`: the console, the folder and the costs.
/// Collective.
class Job {
 public:
  /// Changes no file. Throws a bad-input Error if the folder's results are in the way.
  Job(const Case& setup, const RunOptions& options, const Communicator& communicator);

  const RunOptions& options() const { return options_; }
  Console& console() { return console_; }
  OutputFolder& folder() { return folder_; }

  /// Tells the user that there is nothing to do.
  ExitStatus leave_finished();
  /// Claims the folder, says what is to be solved, and ends the time that counts as set-up.
  void begin(const Calculation& calculation);
  /// Run `work`, and count its time.
  void as_solve(const std::function<void()>& work);
  void as_output(const std::function<void()>& work);
  /// For work after a failure, which a second one must not hide.
  void try_or_warn(const std::function<void()>& work);
  void pass_on_warnings(Calculation& calculation);
  /// Writes the summary, and prints it unless the run failed.
  void end(const Calculation& calculation, Outcome outcome, const Findings& findings);

 private:
  Stopwatch watch_;
  const RunOptions& options_;
  const Traffic& traffic_;
  Console console_;
  OutputFolder folder_;
  Costs costs_;
};

}  // namespace courant
