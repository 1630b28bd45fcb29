// The arithmetic of formulas, and the loops that take it along a row.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "base/numbers.hpp"
#include "base/simd.hpp"
#include "base/splitmix.hpp"
#include "formula/operation.hpp"
#include "formula/power.hpp"

namespace courant::kernels {

/// The kernel of a `Function` of packs. It works on a copy of the operands, which the compiler can
/// keep in registers across the stores.
template <auto Function, std::size_t... N>
void over_packs(const Operands& operands, double* result, Index count) {
  const std::array in{operands[N]...};
  for (Index i = 0; i < count; i += lanes) {
    store(result + i, Function(load(in[N].values + (i & in[N].mask))...));
  }
}

/// The kernel of a `Function` of doubles. Transcendental functions go point by point: their SIMD
/// versions branch on whole packs, which would let a result depend on its neighbours.
template <auto Function, std::size_t... N>
void over_points(const Operands& operands, double* result, Index count) {
  const std::array in{operands[N]...};
  for (Index i = 0; i < count; ++i) result[i] = Function(in[N].values[i & in[N].mask]...);
}

inline Pack nan_where(const Mask& undefined, const Pack& value) {
  return select(undefined, Pack(not_a_number), value);
}

inline Pack keep_nan(const Pack& a, const Pack& b, const Pack& value) {
  return nan_where(isnan(a) | isnan(b), value);
}

/// The result of comparing `a` with `b`: 1, 0 or NaN.
inline Pack verdict(const Pack& a, const Pack& b, const Mask& holds) {
  return keep_nan(a, b, select(holds, Pack(1.0), Pack(0.0)));
}

inline Pack branch(Pack condition, Pack then, Pack otherwise) {
  return nan_where(isnan(condition), select(condition == Pack(0.0), otherwise, then));
}

inline Pack truth(Pack a) { return branch(a, Pack(1.0), Pack(0.0)); }

inline Pack sign(Pack a) { return branch(a, select(a < Pack(0.0), Pack(-1.0), Pack(1.0)), 0.0); }

/// The remainder with the sign of the divisor.
inline double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/// Takes the same short cuts as an expression whose exponent is constant, to give the same bits.
inline double power(double base, double exponent) {
  if (const auto n = small_integer(exponent)) return integer_power(base, *n);
  if (std::isnan(exponent)) return exponent;
  return exponent == 0.5 ? std::sqrt(base) : std::pow(base, exponent);
}

/// Uniform in [-1, 1): the top 53 bits of a hash.
inline double noise(double stream, double i, double j, double k) {
  if (std::isnan(stream)) return stream;
  std::uint64_t hash = 0;
  for (const double word : {stream, i, j, k}) {
    hash = splitmix(hash + std::bit_cast<std::uint64_t>(word + 0.0));  // -0 + 0 is 0
  }
  return static_cast<double>(hash >> 11) * 0x1p-52 - 1;
}

}  // namespace courant::kernels
