#pragma once

#include <optional>
#include <string>
#include <vector>

#include "run/case.hpp"
#include "run/error_norms.hpp"
#include "run/reduction.hpp"
#include "run/sampling/probes.hpp"

namespace courant {

/// A case being solved in memory, in time or not: it writes no file and prints nothing. Whatever
/// changes it is collective, as is `errors`.
class Calculation {
 public:
  virtual ~Calculation() = default;
  Calculation(const Calculation&) = delete;
  Calculation& operator=(const Calculation&) = delete;

  /// Sets the initial state. Throws a bad-input Error if the case's data are unfit.
  virtual void start() = 0;
  /// Follows `start`, and goes on until the case is solved. Throws a numerical failure.
  virtual void run_to_end() = 0;

  const Case& setup() const { return setup_; }
  const Block& block() const { return block_; }
  virtual const Model& model() const = 0;

  /// These three stay 0 in a steady case. `dt` is the size of the last step.
  virtual double time() const { return 0; }
  virtual Index steps() const { return 0; }
  virtual double dt() const { return 0; }

  /// The present state, over all ranks; empty while a steady case is unsolved.
  const Survey& survey() const { return survey_; }
  /// Likewise the fields at each of `output.probes`.
  std::vector<double> probed() const { return probes_ ? probes_->values() : std::vector<double>(); }
  FieldErrors errors() const { return measure_errors(setup_.problem, model(), block_, time()); }
  /// The work of the model's solvers over the whole run, if it has any.
  virtual std::optional<SolverTally> solver() const { return model().solver(); }
  /// In ascending order; none unless the problem is to find them.
  virtual std::vector<double> eigenvalues() const { return {}; }
  /// What the user should be told, each only once.
  virtual std::vector<std::string> take_warnings() = 0;

 protected:
  /// Throws a bad-input Error if the ranks or their memory do not suit the case.
  Calculation(Case setup, const Communicator& communicator);

  /// Brings `survey` up to date from this rank's `own`, in one reduction with the numbers that are
  /// in `reduction` already. A fault is thrown with the status `on_fault`.
  void combine(Survey own, Reduction reduction, ExitStatus on_fault);

 private:
  Case setup_;
  Block block_;
  Survey survey_;
  std::unique_ptr<Probes> probes_;  ///< if the case has any
};

}  // namespace courant
