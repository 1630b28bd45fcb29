// The past of a multistep scheme whose steps vary.
#pragma once

#include <array>

#include "grid/field.hpp"

namespace courant {

/// For the present level and the two before it.
using LevelWeights = std::array<double, 3>;

/// Weights from the parabola through three levels, or from the line or constant through fewer.
struct PastSteps {
  /// Forgets levels that lie so close together that `dt` would magnify their rounding.
  PastSteps usable_for(double dt) const {
    constexpr double most_growth = 10;
    if (dt > most_growth * last) return {};
    return {last, dt > most_growth * before ? 0 : before};
  }

  /// For the value after `dt`.
  LevelWeights ahead(double dt) const { return weights(dt, dt * (dt + last)); }
  /// For the mean over `dt`: those of Adams and Bashforth.
  LevelWeights mean(double dt) const { return weights(dt / 2, dt * (dt / 3 + last / 2)); }

  /// The lengths of the last two steps; zero where there was none.
  double last = 0;
  double before = 0;

 private:
  /// Of Newton's form, f₀ + first·f[0, 1] + second·f[0, 1, 2].
  LevelWeights weights(double first, double second) const {
    if (last == 0) return {1, 0, 0};
    const double bend = before == 0 ? 0 : second / (last + before);
    const double newer = (first + bend) / last;
    const double older = before == 0 ? 0 : bend / before;
    return {1 + newer, -newer - older, older};
  }
};

/// Makes `oldest` the present level, and each of the others one older.
inline void rotate_levels(Field& present, Field& older, Field& oldest) {
  std::swap(older, oldest);
  std::swap(present, older);
}

}  // namespace courant
