// Slope limiters: a cell's undivided slope from the differences to its two neighbours.
#pragma once

#include <tuple>

#include "base/simd.hpp"

namespace courant {

/// Roe (1986): the smaller difference, or 0 at an extremum.
inline Pack limiter_minmod(const Pack& below, const Pack& above) {
  return max(min(below, above), min(max(below, above), Pack(0)));
}

/// van Leer (1977), monotonized central: the central slope, within twice either difference.
inline Pack limiter_mc(const Pack& below, const Pack& above) {
  const Pack least = min(max(below, above), Pack(0));
  const Pack most = max(min(below, above), Pack(0));
  return 2.0 * min(max(0.25 * (below + above), least), most);
}

/// van Leer (1974): the harmonic mean of the differences.
inline Pack limiter_van_leer(const Pack& below, const Pack& above) {
  const Pack product = below * above;
  return select(product > Pack(0), 2.0 * product / (below + above), Pack(0));
}

/// Roe (1985): the steepest slope that is still TVD.
inline Pack limiter_superbee(const Pack& below, const Pack& above) {
  const Pack first = limiter_minmod(2.0 * below, above);
  const Pack second = limiter_minmod(below, 2.0 * above);
  return select(abs(first) > abs(second), first, second);
}

template <Pack (*function)(const Pack&, const Pack&)>
struct LimiterRow {
  static Pack of(const Pack& below, const Pack& above) { return function(below, above); }

  /// The slope at entry `n`. Differences are taken in index space: on a stretched grid that keeps
  /// face values between their neighbours, and is second order if the spacing varies smoothly.
  static Pack slope(const double* row, Index n, Index stride) {
    const Pack value = load(row + n);
    return function(value - load(row + n - stride), load(row + n + stride) - value);
  }

  const char* name;
};

/// The default comes first.
constexpr std::tuple limiters{
    LimiterRow<limiter_mc>{"mc"},
    LimiterRow<limiter_minmod>{"minmod"},
    LimiterRow<limiter_van_leer>{"van-leer"},
    LimiterRow<limiter_superbee>{"superbee"},
};

/// A position in `limiters`.
enum class Limiter : std::size_t {};

/// Calls `work(row)` with the row of `limiter`, so that a loop inside it inlines the function.
template <class Work>
void with_limiter(Limiter limiter, Work&& work) {
  std::size_t position = 0;
  std::apply([&](auto... rows) { ((Limiter{position++} == limiter ? work(rows) : void()), ...); },
             limiters);
}

}  // namespace courant
