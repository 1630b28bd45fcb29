#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/json.hpp"
#include "run/calculation.hpp"

namespace courant {

enum class Outcome { finished, stopped, failed };

/// Seconds spent on one rank, and its communication in `solve`, of which `halo` and `reduce` are
/// parts.
struct Timings {
  double wall = 0;
  double setup = 0;
  double solve = 0;
  double output = 0;
  double halo = 0;
  double reduce = 0;
  double messages = 0;
  double bytes = 0;
  double reductions = 0;
};

/// What only one kind of run has to report.
struct Findings {
  Index steps_taken = 0;  ///< without those before a resume
  std::vector<double> initial_totals = {};
  double repairs = 0;
  std::vector<double> eigenvalues = {};
};

/// How a run ended and what it cost.
class Summary {
 public:
  /// Collective.
  Summary(const Calculation& calculation, Outcome outcome, const Timings& timings,
          Findings findings);

  /// The contents of `summary.json`.
  Json json() const;
  /// The closing lines for the user.
  std::string text(const Path& folder) const;

 private:
  void add_results(Json& json) const;
  std::string headline() const;

  const Calculation& calculation_;
  Outcome outcome_;
  Findings findings_;
  Timings timings_;  ///< the largest of each over the ranks
  double updates_per_second_ = 0;
  double peak_bytes_;
  double peak_bytes_per_rank_;
  FieldErrors errors_;
  std::vector<Vortex> vortices_;
};

/// The outcome that the text of a `summary.json` records, if it is one.
std::optional<Outcome> recorded_outcome(std::string_view summary);

}  // namespace courant
