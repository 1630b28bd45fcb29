#include "models/parabolic/precise/weights.hpp"

#include <cmath>

namespace courant {
namespace {

/// The integrals over −1 ≤ s ≤ 1 of exp(ξ(s − 1)) times s and times s²/2: the paper's K₁/ξ, K₂/ξ.
std::array<double, 2> moments(double xi) {
  if (std::abs(xi) >= 1) {
    const double y = 1 / xi;
    const double square = std::exp(-2 * xi);
    return {y * (1 - y + (1 + y) * square), y * (0.5 - y + y * y - (0.5 + y + y * y) * square)};
  }
  // The closed forms cancel here.
  std::array<double, 2> sums{};
  double term = std::exp(-xi);
  for (int k = 0; k < 18; k += 2) {
    sums[1] += term / (k + 3);
    term *= xi / (k + 1);
    sums[0] += 2 * term / (k + 3);
    term *= xi / (k + 2);
  }
  return sums;
}

}  // namespace

Weights one_step_weights(double xi, Decay decay) {
  if (decay == Decay::rational) return {(1 + xi / 2) / (1 + xi + xi * xi / 2)};
  return {xi == 0 ? 1 : -std::expm1(-xi) / xi};
}

Weights leapfrog_weights(double xi, Decay decay, std::optional<double> weight) {
  if (decay == Decay::pade) return {2 / (1 + xi), (1 - xi) / (1 + xi)};
  const double gain = one_step_weights(xi, decay)[0];
  const double lambda = 1 - xi * gain;
  const double rest = weight ? 1 - *weight : xi * gain;
  return {gain * (1 + lambda), lambda * lambda, rest * gain, rest * lambda};
}

// The paper extrapolates each neighbour by the parabola that has its last two values and its rate.
// That passes through uⁿ⁻¹ and the prediction, so differences of g = f + C u over these three
// levels are the derivatives of g that it needs; and they take in data and coefficients that
// change.
Weights high_order_weights(double xi) {
  const Weights plain = leapfrog_weights(xi, Decay::exact, 1);
  const auto [first, second] = moments(xi);
  const double damping = xi <= 1 ? 1 : 1.5 / (1 + xi * xi / 2);
  const double behind = damping * (damping * second - first / 2);
  const double ahead = damping * (damping * second + first / 2);
  return {plain[0] - behind - ahead + 2 * xi * ahead, plain[1] + xi * (behind + ahead), behind,
          ahead};
}

double leapfrog_speed(const Weights& w) {
  return (w[0] * (1 - w[3]) + w[1] * w[2]) / (1 - w[3] + w[1]);
}

double high_order_speed(const Weights& w) { return (w[0] + w[2] + w[3]) / (1 + w[1]); }

}  // namespace courant
