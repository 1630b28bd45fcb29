// The arithmetic of errors that go as C h^p, where each level halves h. NaN stands for "unknown".
#pragma once

#include "base/numbers.hpp"
#include "run/error_norms.hpp"

namespace courant {

/// An order or an estimate that the levels do not give.
constexpr double unknown = not_a_number;

/// How small an error can be and still be the scheme's.
struct Noise {
  double scale = 0;     ///< of the values
  double residual = 0;  ///< that the solver left, relative to its right side
};

bool is_rounding(double error, double scale);

/// p from the errors of two levels, or from the differences between three.
double observed_order(double coarse, double fine, const Noise& noise);
ErrorNorms observed_orders(const ErrorNorms& coarse, const ErrorNorms& fine, const Noise& noise);

/// The p to extrapolate with: the whole number near `observed` if there is one, else `observed`;
/// unknown if the levels do not converge.
double extrapolation_order(double observed);

/// Richardson (1911): the error left in the finer of two values that are `difference` apart.
double remaining_error(double difference, double order);

/// The limit of the values; `fine` if the order is unknown.
double extrapolate(double coarse, double fine, double order);

}  // namespace courant
