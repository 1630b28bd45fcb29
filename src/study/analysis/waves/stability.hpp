#pragma once

#include "study/analysis/waves/long_waves.hpp"

namespace courant {

/// Judges steps by the amplification matrices of a lattice of wavenumbers in all directions.
class StabilityJudge {
 public:
  /// `waves` must outlive it.
  explicit StabilityJudge(const LongWaves& waves);

  Stability judge(const StepResponse& response) const;
  /// The first range of stable steps. `dt` is among those that it tries.
  StepLimits find_limits(double dt) const;

 private:
  /// Nothing if a scheme without a limit fails to take the step, which may be its solver's fault.
  std::optional<bool> is_stable(double dt) const;
  std::vector<double> trial_steps(double dt) const;
  double find_edge(double stable, double unstable) const;

  const LongWaves& waves_;
  double own_rate_;
};

}  // namespace courant
