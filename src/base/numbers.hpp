#pragma once

#include <limits>

namespace courant {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
/// The gap between 1 and the next double.
constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

}  // namespace courant
