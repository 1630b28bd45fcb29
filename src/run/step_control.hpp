#pragma once

#include <optional>
#include <string>

#include "run/clock.hpp"
#include "run/settings.hpp"

namespace courant {

/// Chooses each step from `[time]` and the scheme's stability limit.
class StepControl {
 public:
  StepControl(TimeSettings settings, std::string scheme);

  /// Throws a bad-input Error if the first step would be unstable, or nothing sets its size.
  void check_first(double limit) const;
  /// Throws a numerical failure if no step can advance the time.
  Step choose(const Clock& clock, double limit);
  /// The same for a step that an adaptive scheme proposes.
  Step follow(const Clock& clock, double proposal) const;

  /// Gives a message once: after the first step beyond the limit, unless that is allowed.
  std::optional<std::string> take_warning();

 private:
  double wanted(double limit) const { return settings_.dt.value_or(settings_.cfl * limit); }
  Step fit(const Clock& clock, double dt) const;
  bool is_forbidden(double limit) const;
  std::string no_limit() const;

  TimeSettings settings_;
  std::string scheme_;
  bool has_warned_ = false;
  std::optional<std::string> warning_;
};

}  // namespace courant
