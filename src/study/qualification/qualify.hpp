#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "io/json.hpp"
#include "study/qualification/profiles.hpp"

namespace courant {

/// What one run of a trial shows. Profiles are along the middle row.
struct TrialRun {
  Index cells = 0;  ///< along x
  double l1 = 0;    ///< the mean error of the density
  double repairs = 0;
  /// The most that the density varies along y.
  double ripple = 0;
  std::vector<double> positions;
  LineProfile density;
  ShockQuality shock;
};

struct Verdict {
  std::string name;
  /// Nothing if the trial was skipped.
  std::optional<bool> passed;
  /// Why it failed or was skipped.
  std::string reason;
  /// Nothing if it was skipped or broke down.
  std::optional<TrialRun> run;
};

struct Qualification {
  bool passed() const;

  /// With the settings that were given.
  std::string scheme;
  std::vector<Verdict> verdicts;
};

/// Runs the gas's scheme that `settings` choose, as `--set` takes them, through the trials. Local
/// to the rank; throws a bad-input Error if the settings are unfit.
Qualification qualify(const Names& settings);

/// The profiles are what a picture needs.
Json qualification_json(const Qualification& qualification, bool with_profiles);

}  // namespace courant
