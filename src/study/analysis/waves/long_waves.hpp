#pragma once

#include <numbers>

#include "study/analysis/frozen/frozen_case.hpp"
#include "study/analysis/roots.hpp"
#include "study/analysis/waves/von_neumann.hpp"

namespace courant {

/// The coefficients of u_t = Σ a_m ∂ᵐu/∂xᵐ, for m from 0 to 4.
using WaveSeries = std::array<double, 5>;

/// The logarithm of the factor by which one step multiplies the equation's fastest wave (or, if
/// none travels, its most lasting one), at each of the ascending `angles` along `axis`.
ComplexValues follow_wave(const StepResponse& response, int axis,
                          const std::vector<double>& angles);

/// The limit of `value(x)` as x falls to 0, by a cubic through x = 1, 1/2, 1/4 and 1/8.
template <class Value>
auto limit_at_zero(Value&& value) {
  return (64.0 * value(0.125) - 56.0 * value(0.25) + 14.0 * value(0.5) - value(1.0)) / 21.0;
}

/// What a scheme does to long waves along each axis. Its limit under refinement is the equation.
class LongWaves {
 public:
  static constexpr Index usual_points = 128;
  static constexpr double longest_wave = 2 * std::numbers::pi / usual_points;

  /// `frozen` must outlive it.
  LongWaves(const FrozenCase& frozen, Background background);

  const FrozenCase& frozen() const { return frozen_; }
  /// One unknown, with one time derivative.
  bool is_scalar() const;
  /// Whether the equation may have second derivatives beside one in time.
  bool is_diffusive() const;
  /// Whether it is a system with terms free of derivatives. They mix the fields differently at each
  /// wavenumber, so that no short series describes the equation's own waves.
  bool is_coupled() const { return is_coupled_; }
  /// The time in which the equation changes the shortest waves: about the explicit limit.
  double natural_step() const { return natural_step_; }
  /// The relative error of a measured rate. A limited scheme is probed on sloping data, whose
  /// coefficients are not quite frozen.
  double bias() const { return frozen_.is_limited() ? 1e-3 : 0; }
  int busiest_axis() const { return busiest_axis_; }
  /// What `dt` becomes on a finer grid, so that it is no larger a part of the natural step.
  double refined_step(double dt, double refinement) const;

  StepResponse respond(double dt) const;
  /// To disturbances that vary along one axis alone.
  StepResponse respond_along(int axis, double dt, double refinement = 1,
                             Index points = usual_points) const;

  /// The modified equation.
  WaveSeries series(int axis, double dt, double refinement = 1) const;
  /// The equation's own terms.
  WaveSeries own_series(int axis) const;

 private:
  /// The rate at which the terms of `series` change the shortest waves.
  double rate_of(const WaveSeries& series, double spacing) const;
  /// From a guess. The second is the axis that does most to set it.
  std::pair<double, int> find_natural_step(double guess, double refinement) const;
  /// The same for a coupled system, from how much a step passes to neighbouring points.
  std::pair<double, int> find_coupled_step(double guess) const;
  /// Whether what a step does to uniform data depends on its size.
  bool changes_uniform_data(double dt) const;

  const FrozenCase& frozen_;
  Background background_;
  bool is_coupled_ = false;
  double natural_step_ = 0;
  int busiest_axis_ = 0;
};

}  // namespace courant
