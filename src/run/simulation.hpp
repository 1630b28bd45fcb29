#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "run/case.hpp"
#include "run/change_meter.hpp"
#include "run/clock.hpp"
#include "run/error_norms.hpp"
#include "run/step_control.hpp"

namespace courant {

/// What the wall clock or the user asks for. Ranks may differ, so these ride on a step's reduction.
struct Requests {
  bool flush = false;
  bool checkpoint = false;
  bool stop = false;
};

/// What a run has accumulated, beside its clock and the model's state.
struct Tally {
  std::vector<double> initial_totals;
  double repairs = 0;
  /// max |Δu/Δt| of the last step; infinite unless `time.steady` has had it measured.
  double change_rate = std::numeric_limits<double>::infinity();
};

/// A case being solved in memory: it writes no file and prints nothing. Whatever changes it is
/// collective, as is `errors`.
class Simulation {
 public:
  /// Allocates the model. Throws a bad-input Error if the ranks or their memory do not suit it.
  Simulation(Case setup, const Communicator& communicator);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// Sets the initial state. Throws a bad-input Error if that or the first step size is unfit.
  void start();
  /// Takes the place of `start`, once the model's `state` has been filled from a checkpoint.
  void restore(const Clock::State& clock, const Tally& tally);

  /// Takes one step, with one reduction. Throws a numerical failure.
  void step();
  /// The same, asking `poll` for this rank's requests after the step; returns those of any rank.
  Requests step(const std::function<Requests()>& poll);
  bool finished() const;
  /// Steps until `finished`; `start` comes first.
  void run_to_end();

  const Case& setup() const { return setup_; }
  const Block& block() const { return block_; }
  TimeModel& model() { return *model_; }
  const Model& model() const { return *model_; }
  const Clock& clock() const { return clock_; }
  const Tally& tally() const { return tally_; }

  double time() const { return clock_.state().time; }
  Index steps() const { return clock_.state().steps; }
  /// The size of the last step; 0 before the first.
  double dt() const { return dt_; }
  /// The present state, over all ranks.
  const Survey& survey() const { return survey_; }
  /// Cells redone at first order, over all steps.
  double repairs() const { return tally_.repairs; }
  FieldErrors errors() const { return measure_errors(setup_.problem, *model_, block_, time()); }
  std::optional<std::string> take_warning() { return control_.take_warning(); }

 private:
  /// Brings `survey_` up to date and combines `requests`. Returns the largest change of a value,
  /// or infinity if that is not measured. A fault is thrown with the status `on_fault`.
  double review(Requests& requests, ExitStatus on_fault);

  Case setup_;
  Block block_;
  std::unique_ptr<TimeModel> model_;
  std::optional<ChangeMeter> change_meter_;
  Clock clock_;
  StepControl control_;
  Survey survey_;
  Tally tally_;
  double dt_ = 0;
};

}  // namespace courant
