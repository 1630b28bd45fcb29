#include "run/run.hpp"

#include <fmt/core.h>

#include "run/progress.hpp"
#include "run/recorder.hpp"
#include "run/resume.hpp"
#include "run/summary.hpp"
#include "run/watchdog.hpp"

namespace courant {
namespace {

Path choose_folder(const Case& setup, const RunOptions& options) {
  if (!options.directory.empty()) return options.directory;
  return setup.output.directory.empty() ? setup.name + ".out" : setup.output.directory;
}

/// One invocation of a case, from its first check to its summary.
class Run {
 public:
  Run(const Case& setup, const RunOptions& options, const Communicator& communicator)
      : options_(options),
        console_(communicator, options.quiet),
        folder_(choose_folder(setup, options), communicator),
        watchdog_(options.wall_time, setup.output.checkpoint_seconds,
                  communicator.is_root() ? folder_ / file_names::stop : Path()),
        simulation_(setup, communicator),
        checkpoints_(folder_, simulation_) {}

  ExitStatus execute() {
    if (!prepare_state()) {
      console_.say(fmt::format("the run in {} has finished already", folder_.path().string()));
      return ExitStatus::finished;
    }
    prepare_folder();
    first_step_ = simulation_.steps();
    timings_.setup = watchdog_.seconds();

    Progress progress(simulation_, console_);
    std::optional<Recorder> recorder;
    try {
      as_output([&] { recorder.emplace(folder_, simulation_, checkpoints_, console_); });
      march(*recorder, progress);
      as_output([&] { recorder->close(); });
    } catch (const Error&) {
      if (recorder) try_or_warn([&] { recorder->flush(); });
      try_or_warn([&] { summarize(Outcome::failed); });
      throw;
    }
    const bool finished = simulation_.finished();
    console_.say(summarize(finished ? Outcome::finished : Outcome::stopped).text(folder_.path()));
    return finished ? ExitStatus::finished : ExitStatus::stopped;
  }

 private:
  /// Makes every check of the input, and changes no file. Returns whether there is work to do.
  bool prepare_state() {
    if (options_.resume) return resume(simulation_, folder_, checkpoints_, console_);
    if (!options_.force && folder_.holds_results()) {
      throw bad_input(
          fmt::format("{} already holds results.\n  Go on with --resume, replace them with "
                      "--force, or choose another folder with -o.",
                      folder_.path().string()));
    }
    simulation_.start();
    return true;
  }

  void prepare_folder() {
    folder_.claim();
    if (options_.force && !options_.resume) folder_.remove_results();
    // It would speak of an earlier run, should this one be killed.
    folder_.remove(file_names::summary);
  }

  /// The time loop.
  void march(Recorder& recorder, Progress& progress) {
    Requests requests;
    while (!simulation_.finished() && !requests.stop) {
      requests = timed_step(recorder);
      for (const std::string& warning : simulation_.take_warnings()) console_.warn(warning);
      as_output([&] { recorder.record_step(requests); });
      watchdog_.reset(requests);
      progress.update();
    }
  }

  Requests timed_step(const Recorder& recorder) {
    const ScopedTimer timer(timings_.solve);
    const Traffic& traffic = simulation_.block().communicator().traffic();
    const Traffic before = traffic;
    const Requests requests = simulation_.step([&] {
      Requests own = watchdog_.poll();
      own.flush = own.flush || recorder.wants_flush();
      return own;
    });
    timings_.halo += traffic.halo_seconds - before.halo_seconds;
    timings_.reduce += traffic.reduce_seconds - before.reduce_seconds;
    return requests;
  }

  Summary summarize(Outcome outcome) {
    timings_.wall = watchdog_.seconds();
    Summary summary(simulation_, outcome, timings_, simulation_.steps() - first_step_);
    folder_.write(file_names::summary, summary.json().dump());
    return summary;
  }

  void as_output(const std::function<void()>& work) {
    const ScopedTimer timer(timings_.output);
    work();
  }

  /// For work after a failure, which a second one must not hide.
  void try_or_warn(const std::function<void()>& work) {
    try {
      work();
    } catch (const Error& error) {
      console_.warn(error.what());
    }
  }

  const RunOptions& options_;
  Console console_;
  OutputFolder folder_;
  Watchdog watchdog_;
  Simulation simulation_;
  Checkpoints checkpoints_;
  Timings timings_;
  Index first_step_ = 0;
};

}  // namespace

ExitStatus run_case(const Case& setup, const RunOptions& options,
                    const Communicator& communicator) {
  return Run(setup, options, communicator).execute();
}

}  // namespace courant
