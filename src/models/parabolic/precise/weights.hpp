// Single-point precise integration (Zhong and Zhu 1995). Each point solves u_t = −C u + g exactly,
// where C is the diagonal of its row and g holds its neighbours and sources. With ξ = C dt and
// λ = exp(−ξ), every scheme is a sum of rates f = u_t and of levels, whose weights are found here.
#pragma once

#include <array>
#include <optional>

namespace courant {

/// What stands for λ: itself, 1/(1 + ξ + ξ²/2), or the root of (1 − ξ)/(1 + ξ).
enum class Decay { exact, rational, pade };

/// Those of rates are per unit of dt. Each function below says what they multiply.
using Weights = std::array<double, 4>;

/// uⁿ⁺¹ = uⁿ + w₀ dt fⁿ
Weights one_step_weights(double xi, Decay decay);

/// From a provisional level v, with fⁿ = f(vⁿ):
///
///     vⁿ⁺¹ = vⁿ + w₀ dt fⁿ + w₁ (uⁿ⁻¹ − vⁿ),    uⁿ = vⁿ + w₂ dt fⁿ + w₃ (uⁿ⁻¹ − vⁿ)
///
/// `weight` is the share of vⁿ in the average uⁿ, λ if absent. At 1 this is the plain leapfrog.
Weights leapfrog_weights(double xi, Decay decay, std::optional<double> weight);

/// With f* the rate at the next time of the prediction uⁿ⁻¹ + 2 dt fⁿ:
///
///     uⁿ⁺¹ = uⁿ + w₀ dt fⁿ + w₁ (uⁿ⁻¹ − uⁿ) + w₂ dt fⁿ⁻¹ + w₃ dt f*
Weights high_order_weights(double xi);

// The rate at which a scheme with these weights moves a smooth solution, over the true rate.
double leapfrog_speed(const Weights& w);
double high_order_speed(const Weights& w);

}  // namespace courant
