#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/json.hpp"
#include "run/calculation.hpp"

namespace courant {

enum class Outcome { finished, stopped, failed };

/// What a run has cost one rank.
struct Costs {
  double wall_seconds = 0;
  double setup_seconds = 0;
  double solve_seconds = 0;
  double output_seconds = 0;
  /// The rest are of the communication within `solve_seconds`.
  double halo_seconds = 0;
  double reduce_seconds = 0;
  double messages = 0;
  double bytes = 0;
  double reductions = 0;
};

/// What only a run in time, or only a steady one, has to report.
struct Findings {
  Index steps_taken = 0;  ///< without those before a resume
  std::vector<double> initial_totals = {};
  double repairs = 0;
  std::map<std::string, double> checksums = {};  ///< of the data of a steady solve
};

/// How a run ended and what it cost.
class Summary {
 public:
  /// Collective.
  Summary(const Calculation& calculation, Outcome outcome, const Costs& costs, Findings findings);

  /// The contents of `summary.json`.
  Json json() const;
  /// The closing lines for the user.
  std::string text(const Path& folder) const;

 private:
  void combine_costs();
  void add_results(Json& json) const;
  std::string headline() const;

  const Calculation& calculation_;
  Outcome outcome_;
  Findings findings_;
  Costs costs_;  ///< the largest of each over the ranks
  double updates_per_second_ = 0;
  double peak_bytes_ = 0;
  double peak_bytes_per_rank_ = 0;
  FieldErrors errors_;
  std::vector<double> eigenvalues_;
  std::vector<Vortex> vortices_;
};

/// The outcome that the text of a `summary.json` records, if it is one.
std::optional<Outcome> recorded_outcome(std::string_view summary);
std::map<std::string, double> recorded_checksums(std::string_view summary);

}  // namespace courant
