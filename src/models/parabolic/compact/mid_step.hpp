#pragma once

#include "models/diffusion/discretization.hpp"
#include "models/model.hpp"

namespace courant {

/// A field in the middle of a step, if only its Dirichlet nodes were to move. A centred scheme
/// solves for the change x of the unknowns in half a step, which adds x to `value` and 2x/Δt to
/// `rate`. Collective.
class MidStep {
 public:
  static constexpr double arrays = 3;

  /// `discretization` must outlive it.
  explicit MidStep(Discretization& discretization);

  /// From the vector `u` at the start of `step`.
  void set(const Field& u, const Step& step);
  /// r = b − A·value, for the equations at the middle of the step.
  void residual(const Stencil& a, const Field& b, Field& r);

  Field value;  ///< the mean of the two levels
  Field rate;   ///< their difference over Δt

 private:
  Discretization& discretization_;
  double time_ = 0;
  Field work_;
};

inline double middle_of(const Step& step) { return step.time + step.dt / 2; }

}  // namespace courant
