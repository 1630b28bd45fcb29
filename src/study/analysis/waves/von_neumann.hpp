#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "study/analysis/frozen/frozen_case.hpp"

namespace courant {

/// What the amplification matrices of all wavenumbers say of one step size.
struct Stability {
  bool is_stable = true;
  /// The largest modulus of an eigenvalue, and the k h along each axis at which it is found.
  double max_amplification = 0;
  std::array<double, 3> worst_wave{};
  /// The growth in a step that the equation itself asks for, which is no instability; at least 1.
  double own_growth = 1;
  /// Whether it is unstable only because a root on the unit circle lacks an eigenvector.
  bool is_defective = false;
};

/// The range of stable steps.
struct StepLimits {
  /// Nothing if there is no limit; 0 if no step is stable.
  std::optional<double> dt_limit;
  /// Nothing unless short steps are unstable and longer ones are not.
  std::optional<double> dt_minimum;
};

/// How closely long waves follow the equation.
struct Accuracy {
  /// At a fixed Courant number; with diffusion, the lesser of the other two, which are otherwise
  /// given only if they differ. Each is nothing if no error can be measured.
  std::optional<int> order;
  std::optional<int> order_in_time;
  std::optional<int> order_in_space;
  /// c2, c3 and c4 along the first axis, beyond the equation's own terms. Of a system, those of
  /// its fastest wave. Nothing if sources couple the fields, whose effect would be mixed in.
  std::optional<std::array<double, 3>> modified_equation;
  /// The rate at which smooth solutions evolve, over the true rate. Nothing in the same case.
  std::optional<double> slow_down;
};

/// What a step does to waves that run in one direction, and what the equation does to them.
struct WaveCurves {
  std::string direction;  ///< the name of an axis
  std::vector<double> kh;
  std::vector<double> largest;  ///< modulus of any root
  /// Of the root that stands for the equation's fastest wave.
  std::vector<double> damping;
  std::vector<double> phase_speed;
  std::vector<double> group_speed;
  /// Empty if sources couple the fields.
  std::vector<double> exact_damping;
  std::vector<double> exact_phase_speed;
  std::vector<double> exact_group_speed;
};

struct SchemeAnalysis {
  Stability stability;
  StepLimits limits;
  /// Whether no new value falls when an old one rises. Nothing for a system.
  std::optional<bool> is_monotone;
  Accuracy accuracy;
  std::vector<WaveCurves> curves;
};

/// Von Neumann's analysis of the scheme's real step of size `dt`. Local to the rank.
SchemeAnalysis analyze_scheme(const FrozenCase& frozen, double dt,
                              Background background = Background::smooth);

}  // namespace courant
