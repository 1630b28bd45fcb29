#pragma once

#include "models/flow/unsteady/stream_equation.hpp"

namespace courant {

/// What a time step must know of the differences in space.
struct DifferenceTraits {
  /// M = (1 − mass·hx² Ax)(1 − mass·hy² Ay)
  double mass = 0;
  /// The most that Δt (|u|/hx + |v|/hy) may be.
  double courant_limit = 0;
  /// The most that Δt/(Re h²) may be, across a no-slip side.
  double wall_limit = 0;
  /// By how much a wall's ω falls when that of the next node rises by 1.
  double wall_gain = 0;
};

/// The equations in space, M (ω_t + convection − s) = −L ω/Re and L ψ = M ω, for one FlowState.
/// Collective.
class FlowDifferences {
 public:
  virtual ~FlowDifferences() = default;

  virtual DifferenceTraits traits() const = 0;
  /// Sets `rate` to minus the convection, wherever M reads it. Returns this rank's largest
  /// |u|/hx + |v|/hy.
  virtual double convect(Field& rate) = 0;
  /// Replaces the whole field `change` by the vector M change − factor·L omega.
  virtual void diffuse(Field& change, double factor, const Field& omega) = 0;
  /// Given M ω and a guess at ψ, finds ψ and the sides' ω. The sides must be at `time`.
  virtual void complete(double time) = 0;
};

// `flow` and `stream` must outlive these.

std::unique_ptr<FlowDifferences> make_plain_differences(FlowState& flow, StreamEquation& stream);
/// For a uniform grid without an outflow, in blocks that are `pade_thickness` nodes thick.
std::unique_ptr<FlowDifferences> make_pade_differences(FlowState& flow, StreamEquation& stream);
constexpr Index pade_thickness = 4;

/// Adams and Bashforth's third-order steps, beside Crank and Nicolson's for any diffusion, are
/// stable for an oscillation of up to this angle a step.
constexpr double widest_angle_per_step = 2.0 / 3;

}  // namespace courant
