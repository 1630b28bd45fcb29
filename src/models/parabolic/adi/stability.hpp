#pragma once

#include "models/parabolic/adi/split_equation.hpp"

namespace courant {

/// What a step multiplies a Fourier mode by, where z_a is the mode's eigenvalue of τA_a/m.
enum class Amplification {
  product,     ///< Π (1 − (1 − θ)z_a)/(1 + θz_a)
  correction,  ///< 1 − Σz_a / Π (1 + θz_a)
};

/// Whether any step is stable, whatever the size of the coefficients.
bool is_always_stable(Amplification amplification, double theta, const Terms& terms,
                      int dimensions);

/// The step at which some mode begins to grow, with each axis's coefficients frozen at their
/// worst. The same on every rank. Collective.
double split_step_limit(Amplification amplification, double theta, const SplitEquation& equation);

}  // namespace courant
