#pragma once

#include <cmath>
#include <optional>

namespace courant {

/// x^n by repeated squaring.
template <class Value>
Value integer_power(const Value& x, int n) {
  if (n < 0) return 1.0 / integer_power(x, -n);
  if (n <= 1) return n == 0 ? Value(1.0) : x;
  const Value root = integer_power(x, n / 2);
  return n % 2 == 0 ? root * root : root * root * x;
}

/// `exponent`, if it is a whole number for which multiplying beats `pow` and loses little.
inline std::optional<int> small_integer(double exponent) {
  constexpr double largest = 16;
  if (std::abs(exponent) > largest || exponent != std::floor(exponent)) return std::nullopt;
  return static_cast<int>(exponent);
}

}  // namespace courant
