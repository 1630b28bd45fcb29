#include "study/convergence/orders.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace courant {
namespace {

/// A relative error below this is rounding for certain.
constexpr double rounding = 50 * machine_epsilon;
/// Many steps or a large system can pile rounding up to this.
constexpr double piled_rounding = 1e-12;
/// How far the error that a solver leaves may exceed its residual.
constexpr double error_per_residual = 10;
/// A solver that stops above this residual does so by design, as full multigrid does.
constexpr double largest_residual = 1e-9;

constexpr double near_whole = 0.25;
/// Below this order, extrapolation would multiply the difference by more than five.
constexpr double least_order = 0.25;

}  // namespace

bool is_rounding(double error, double scale) { return error <= rounding * scale; }

double observed_order(double coarse, double fine, const Noise& noise) {
  const double residual = std::min(noise.residual, largest_residual);
  const double floor = std::max(piled_rounding, error_per_residual * residual);
  const auto [smaller, larger] = std::minmax(coarse, fine);
  if (is_rounding(smaller, noise.scale) || larger <= floor * noise.scale) return unknown;
  return std::log2(coarse / fine);
}

ErrorNorms observed_orders(const ErrorNorms& coarse, const ErrorNorms& fine, const Noise& noise) {
  return {observed_order(coarse.l1, fine.l1, noise), observed_order(coarse.l2, fine.l2, noise),
          observed_order(coarse.linf, fine.linf, noise)};
}

double extrapolation_order(double observed) {
  if (!(observed > least_order)) return unknown;
  const double whole = std::round(observed);
  return std::abs(observed - whole) <= near_whole ? whole : observed;
}

double remaining_error(double difference, double order) {
  return order > 0 ? difference / (std::exp2(order) - 1) : unknown;
}

double extrapolate(double coarse, double fine, double order) {
  return std::isnan(order) ? fine : fine + remaining_error(fine - coarse, order);
}

}  // namespace courant
