#pragma once

#include <memory>
#include <optional>

#include "models/parabolic/semi_discrete.hpp"

namespace courant {

/// A largest stable step, found row by row. It is kept while it cannot change.
class StepLimit {
 public:
  enum class Kind {
    forward_euler,  ///< h²/(2dK) for diffusion; convection and stiff sources shorten it
    convective,     ///< Σ|a|Δt/h ≤ 1; infinite if nothing moves
  };

  /// `system` must outlive it. Collective.
  StepLimit(SemiDiscrete& system, Kind kind);

  /// This rank's bound. The least over the ranks does not depend on their number. Collective.
  double operator()(double time, const Vectors& u);

 private:
  double of_field(std::size_t field, double time, const Vectors& u);

  Kind kind_;
  SemiDiscrete& given_;
  /// Equations with other terms than the given ones, where the limit follows from those.
  std::unique_ptr<SemiDiscrete> simplified_;
  std::optional<double> constant_;
};

/// Whether any field has a velocity or a flux.
bool has_convection(const SemiDiscrete& system);

/// The largest diagonal entry of the frozen A over the capacity, on all ranks: 2dK/h² for
/// diffusion. Rows at the sides count as in the limit of forward Euler. Collective.
double largest_decay_rate(SemiDiscrete& system, double time, const Vectors& u);

}  // namespace courant
