// One step of each splitting, for one field. Below, τ is the step and the capacity m is left out.
#pragma once

#include <span>

#include "models/parabolic/adi/split_equation.hpp"

namespace courant {

struct SplitStep {
  double dt;
  double theta;
  Index number;
  /// Scratch vectors, as many as the method's row asks for.
  std::span<Field> work;
};

/// (1 + ½τA_x) u* = (1 − ½τA_y) uⁿ + ½τs, and then the same with the axes exchanged.
void peaceman_rachford(SplitEquation& equation, const SplitStep& step, Field& u);
/// Π (1 + θτA_a) (uⁿ⁺¹ − uⁿ) = τ (s − A uⁿ)
void douglas(SplitEquation& equation, const SplitStep& step, Field& u);
/// Π (1 + θτA_a) uⁿ⁺¹ = Π (1 − (1 − θ)τA_a) uⁿ + τs
void dyakonov(SplitEquation& equation, const SplitStep& step, Field& u);
/// (1 + τA_x) v_x = (1 − τA_y − τA_z) uⁿ + τs, and then (1 + τA_a) v_a = v_{a−1} + τA_a uⁿ.
void douglas_rachford(SplitEquation& equation, const SplitStep& step, Field& u);
/// Π (1 + ½τA_a) v = uⁿ + ½τs, and then uⁿ⁺¹ = uⁿ + τ (s − A v).
void split_predictor_corrector(SplitEquation& equation, const SplitStep& step, Field& u);
/// (1 + θτA_a) v_a = (1 − (1 − θ)τA_a) v_{a−1}, between two half steps of the source. Odd steps
/// take the axes backwards, which keeps the order where the A_a do not commute.
void locally_one_dimensional(SplitEquation& equation, const SplitStep& step, Field& u);
/// Π (M_a + ½τA_a) uⁿ⁺¹ = Π (M_a − ½τA_a) uⁿ + τ Π M_a s, where M = 1 + δ²/12.
void mitchell_fairweather(SplitEquation& equation, const SplitStep& step, Field& u);

}  // namespace courant
