#include "linear/classical/relaxation_factor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace courant {

std::string RelaxationFactor::description() const {
  return fmt::format("omega = {:.6g}{}", omega_, is_estimated_ ? ", estimated" : "");
}

/// A change of ω starts a transient that decays like (ω − 1)^steps, so the rate is measured over
/// the second half of a wait in proportion to 1/(2 − ω).
void RelaxationFactor::observe(double size) {
  if (!is_estimated_) return;
  const auto half = static_cast<Index>(std::ceil(2 / (2 - omega_)));
  if (steps_ == half) earlier_size_ = size;
  if (steps_ == 2 * half) {
    adapt_to(std::pow(size / earlier_size_, 1 / static_cast<double>(half)));
    steps_ = 0;
  }
  ++steps_;
}

void RelaxationFactor::adapt_to(double rate) {
  const bool is_near_best = rate <= std::pow(omega_ - 1, 0.75);
  if (is_near_best || !(rate < 1)) return;
  const double best = best_omega(std::min(jacobi_radius(rate), largest_radius_));
  // What is left of a transient can pass for a rate near 1; small steps limit the harm.
  omega_ = std::clamp(best, omega_, 2 - (2 - omega_) / 3);
}

/// For SOR, from Young's (rate + ω − 1)² = rate ω² μ². For SSOR, from his bound
/// rate ≤ 1 − ω (2 − ω)(1 − μ)/(1 − ω μ + ω²/4).
double RelaxationFactor::jacobi_radius(double rate) const {
  if (sweeps_ == Sweeps::forward) return (rate + omega_ - 1) / (omega_ * std::sqrt(rate));
  const double gap = 2 - omega_;
  return 1 - (1 - rate) * gap * gap / (4 * omega_ * (rate + 1 - omega_));
}

double RelaxationFactor::best_omega(double radius) const {
  const double square = sweeps_ == Sweeps::forward ? 1 - radius * radius : 2 * (1 - radius);
  return 2 / (1 + std::sqrt(square));
}

}  // namespace courant
