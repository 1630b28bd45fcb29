#pragma once

#include "models/flow/unsteady/flow_differences.hpp"

namespace courant {

/// The longest stable step of a flow.
class FlowStepLimit {
 public:
  /// `flow` must outlive it.
  FlowStepLimit(const FlowState& flow, const DifferenceTraits& traits);

  /// From this rank's largest |u|/hx + |v|/hy off the sides, and its largest |s|. The flow's sides
  /// must be at `time`. Collective.
  double operator()(double time, double crossing_rate, double strongest_source);

 private:
  /// The largest |u|/hx + |v|/hy on `sides`.
  double crossing_rate_on(const FlowSides& sides) const;

  const FlowState& flow_;
  double courant_limit_;
  double wall_step_;
  FlowSides sides_ahead_;
};

/// The spacing across `side`, or nothing if the side has no part whose ω follows from ψ.
std::optional<double> wall_spacing(const FlowState& flow, Side side);

}  // namespace courant
