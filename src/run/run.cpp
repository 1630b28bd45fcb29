#include "run/run.hpp"

#include "run/data_gaps.hpp"
#include "run/job.hpp"
#include "run/output/data_paths.hpp"
#include "run/output/history_table.hpp"
#include "run/output/progress.hpp"
#include "run/output/recorder.hpp"
#include "run/output/settling.hpp"
#include "run/restart/former_defaults.hpp"
#include "run/restart/resume.hpp"
#include "run/restart/watchdog.hpp"
#include "run/steady_solve.hpp"

namespace courant {
namespace {

/// A case in time, from its first check to its summary.
class TimeRun {
 public:
  TimeRun(Job& job, const Case& setup, const Communicator& communicator)
      : job_(job),
        watchdog_(job.options().wall_time, setup.output.checkpoint_seconds,
                  communicator.is_root() ? job.folder() / file_names::stop : Path()),
        simulation_(setup, communicator),
        checkpoints_(job.folder(), simulation_) {}

  ExitStatus execute() {
    if (!prepare_state()) {
      warn_if_unsettled();
      return job_.leave_finished();
    }
    job_.begin(simulation_);
    clear_folder();
    first_step_ = simulation_.steps();

    Progress progress(simulation_, job_.console());
    std::optional<Recorder> recorder;
    try {
      job_.as_output(
          [&] { recorder.emplace(job_.folder(), simulation_, checkpoints_, job_.console()); });
      march(*recorder, progress);
      job_.as_output([&] { recorder->close(); });
    } catch (const Error& error) {
      job_.pass_on_warnings(simulation_);
      const bool can_write = error.status() != ExitStatus::file_failure;
      if (recorder)
        job_.try_or_warn([&] { can_write ? recorder->close_failed() : recorder->flush(); });
      job_.try_or_warn([&] { end(Outcome::failed); });
      throw;
    }
    const bool finished = simulation_.finished();
    if (finished) warn_if_unsettled();
    end(finished ? Outcome::finished : Outcome::stopped);
    return finished ? ExitStatus::finished : ExitStatus::stopped;
  }

 private:
  /// Makes every check of the input, and changes no file. Returns whether there is work to do.
  bool prepare_state() {
    if (job_.options().resume) {
      return resume(simulation_, job_.folder(), checkpoints_, job_.console());
    }
    simulation_.start();
    return true;
  }

  void clear_folder() {
    if (job_.options().force && !job_.options().resume) job_.folder().remove_results();
    // It would speak of an earlier run, should this one be killed.
    job_.folder().remove(file_names::summary);
  }

  /// The time loop.
  void march(Recorder& recorder, Progress& progress) {
    const std::function<Requests()> poll = [&] {
      Requests own = watchdog_.poll();
      own.flush = own.flush || recorder.wants_flush();
      return own;
    };
    job_.pass_on_warnings(simulation_);
    Requests requests;
    while (!simulation_.finished() && !requests.stop) {
      job_.as_solve([&] { requests = simulation_.step(poll); });
      job_.pass_on_warnings(simulation_);
      job_.as_output([&] { recorder.record_step(requests); });
      watchdog_.reset(requests);
      progress.update();
    }
  }

  void warn_if_unsettled() {
    if (const auto warning = settling_warning(simulation_)) job_.console().warn(*warning);
  }

  void end(Outcome outcome) {
    job_.end(simulation_, outcome,
             {.steps_taken = simulation_.steps() - first_step_,
              .initial_totals = simulation_.tally().initial_totals,
              .repairs = simulation_.repairs()});
  }

  Job& job_;
  Watchdog watchdog_;
  Simulation simulation_;
  Checkpoints checkpoints_;
  Index first_step_ = 0;
};

/// The same for a steady case. Earlier results stay until the solve is over, since its solver may
/// yet find a fault in the input.
class SteadyRun {
 public:
  SteadyRun(Job& job, const Case& setup, const Communicator& communicator)
      : job_(job), folder_(job.folder()), solve_(setup, communicator) {}

  ExitStatus execute() {
    if (job_.options().resume && holds_finished_run(folder_, solve_.setup())) {
      DataChecksums(solve_).warn_of_changes(recorded_checksums(folder_.read(file_names::summary)),
                                            0, job_.console());
      return job_.leave_finished();
    }
    if (job_.options().wall_time) {
      job_.console().warn("--wall-time has no effect: a steady solve cannot stop and go on later");
    }
    solve_.start();
    job_.begin(solve_);
    try {
      job_.pass_on_warnings(solve_);
      job_.as_solve([&] { solve_.run_to_end(); });
      job_.pass_on_warnings(solve_);
      job_.as_output([&] { record_solution(); });
    } catch (const Error& error) {
      job_.pass_on_warnings(solve_);
      job_.try_or_warn([&] { record_failure(error); });
      throw;
    }
    job_.end(solve_, Outcome::finished, {.checksums = DataChecksums(solve_).at(0)});
    return ExitStatus::finished;
  }

 private:
  void record_case() {
    folder_.remove_results();
    folder_.write(file_names::resolved, solve_.setup().resolved);
  }

  void record_solution() {
    record_case();
    solve_.block().communicator().on_root([&] {
      History history(folder_ / file_names::history, history_columns(solve_));
      history.add(solve_.steps(), history_row(solve_));
      history.flush();
    });
    if (!solve_.setup().output.enabled) return;
    SnapshotSeries series(folder_, solve_.setup(), solve_.block(), solve_.model(), job_.console());
    series.add_final({});
    series.publish();
  }

  void record_failure(const Error& error) {
    if (error.status() == ExitStatus::bad_input) {
      folder_.withdraw();
      return;
    }
    if (error.status() == ExitStatus::numerical_failure) record_case();
    job_.end(solve_, Outcome::failed, {});
  }

  Job& job_;
  OutputFolder& folder_;
  SteadySolve solve_;
};

}  // namespace

ExitStatus run_case(const Case& setup, const RunOptions& options,
                    const Communicator& communicator) {
  Job job(setup, options, communicator);
  const Case placed =
      rebased_to(job.folder().path(),
                 options.resume ? with_former_defaults(setup, job.folder(), communicator) : setup);
  try {
    if (placed.problem.is_steady()) return SteadyRun(job, placed, communicator).execute();
    return TimeRun(job, placed, communicator).execute();
  } catch (const Error& error) {
    const bool is_of_values = error.status() == ExitStatus::numerical_failure ||
                              std::string_view(error.what()).find("NaN") != std::string_view::npos;
    if (!is_of_values || error.status() == ExitStatus::file_failure) throw;
    throw with_data_gaps(error, placed, communicator);
  }
}

}  // namespace courant
