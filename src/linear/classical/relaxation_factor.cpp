#include "linear/classical/relaxation_factor.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace courant {

/// A change of ω starts a transient that decays like (ω − 1)^steps, so the rate is measured over
/// the second half of a wait in proportion to 1/(2 − ω).
void RelaxationFactor::observe(double size) {
  if (!is_estimated_) return;
  smallest_size_ = steps_ == 0 ? size : std::min(smallest_size_, size);
  if (largest_radius_ && size > 10 * smallest_size_) retreat();
  const auto half = static_cast<Index>(std::ceil(2 / (2 - omega_)));
  if (steps_ == half) earlier_size_ = size;
  if (steps_ == 2 * half) {
    suit_rate(std::pow(size / earlier_size_, 1 / static_cast<double>(half)));
    steps_ = 0;
  }
  ++steps_;
}

void RelaxationFactor::retreat() {
  omega_ = highest_omega_ = std::max(1.0, 2 - 2 * (2 - omega_));
  steps_ = 0;
  smallest_size_ = infinity;
}

/// Young's relation is (rate + ω − 1)² = rate ω² μ², and the best rate is ω − 1.
void RelaxationFactor::suit_rate(double rate) {
  const bool is_near_best = rate <= std::pow(omega_ - 1, 0.75);
  if (is_near_best || !(rate < 1)) return;
  const double radius =
      std::min((rate + omega_ - 1) / (omega_ * std::sqrt(rate)), largest_radius_.value_or(1));
  const double best = 2 / (1 + std::sqrt(1 - radius * radius));
  // What is left of a transient can pass for a rate near 1; small steps limit the harm.
  omega_ = std::clamp(best, omega_, std::min(highest_omega_, 2 - (2 - omega_) / 3));
}

}  // namespace courant
