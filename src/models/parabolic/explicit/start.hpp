// What three-level schemes, and schemes that are stable but not accurate at any step, share.
#pragma once

#include <utility>

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// How a three-level scheme gets its second level.
enum class Start { accurate, forward_euler };

/// `scheme.start`, for the catalogue and from a case.
SchemeInfo::Option start_option();
Start read_start(const SchemeRequest& request);

/// The arrays per field that `first_step` takes while it lasts.
constexpr double start_arrays = 3;

/// Advances `u` from `time` by `dt` without an earlier level. An accurate step that is far
/// beyond the explicit limit is implicit, with `solver`. Collective.
void first_step(Start start, SemiDiscrete& system, double time, double dt, Vectors& u,
                const SolverChoice& solver = {});

/// Warns, once, of a step at which the solution evolves more than 1 % too slowly, or too fast.
class SlowdownWarning {
 public:
  /// `speed(dt)` is the rate of the computed solution over the true one, which is 1 at dt = 0.
  /// It must be the same on every rank. Only the first call after construction does anything.
  void check(const std::string& scheme, double dt, const std::function<double(double)>& speed);
  /// For `TimeScheme::take_warnings`.
  std::vector<std::string> take() { return std::exchange(warnings_, {}); }

 private:
  bool is_checked_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace courant
