#pragma once

#include <optional>
#include <string>

#include "io/files.hpp"
#include "io/json.hpp"
#include "run/simulation.hpp"

namespace courant {

enum class Outcome { finished, stopped, failed };

/// Seconds spent on one rank. `halo` and `reduce` are parts of `solve`.
struct Timings {
  double wall = 0;
  double setup = 0;
  double solve = 0;
  double output = 0;
  double halo = 0;
  double reduce = 0;
};

/// How a run ended and what it cost.
class Summary {
 public:
  /// Collective. `steps_taken` leaves out those before a resume.
  Summary(const Simulation& simulation, Outcome outcome, const Timings& timings, Index steps_taken);

  /// The contents of `summary.json`.
  Json json() const;
  /// The closing lines for the user.
  std::string text(const Path& folder) const;

 private:
  const Simulation& simulation_;
  Outcome outcome_;
  Timings timings_;  ///< of the slowest rank
  double updates_per_second_ = 0;
  double peak_bytes_;
  FieldErrors errors_;
};

/// The outcome that the text of a `summary.json` records, if it is one.
std::optional<Outcome> recorded_outcome(std::string_view summary);

}  // namespace courant
