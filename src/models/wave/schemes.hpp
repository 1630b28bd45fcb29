// Divided by c² and discretised in space, the wave equation is m u_tt + d u_t = b − A u. The
// capacity m = 1/c², A and b are those of a `SemiDiscrete`, and d is the `Damping`.
#pragma once

#include "models/parabolic/time_scheme.hpp"

namespace courant {

/// What a wave has beside its `Terms`.
struct WaveTerms {
  Formula initial_velocity;
  /// For `Damping`; absent if no side absorbs.
  std::optional<Terms> absorption;
};

std::unique_ptr<TimeScheme> make_wave_leapfrog(SemiDiscrete& system, const WaveTerms& wave);
std::unique_ptr<TimeScheme> make_implicit_wave(SemiDiscrete& system, const WaveTerms& wave,
                                               const SolverChoice& choice);

}  // namespace courant
