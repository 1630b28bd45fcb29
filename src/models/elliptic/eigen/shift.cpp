#include "models/elliptic/eigen/shift.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace courant {
namespace {

template <class Visit>
void for_each_unknown(const Stencil& a, Visit&& visit) {
  for_each_point(a.unknowns, [&](const Index3& point) {
    if (a.fixed[point] == 0) visit(point);
  });
}

Field ones(const Stencil& a) {
  Field vector = a.make_vector();
  for_each_unknown(a, [&](const Index3& point) { vector[point] = 1; });
  return vector;
}

/// Since no coupling is negative, no eigenvalue is below the least (A v)/v for any positive v
/// (Collatz and Wielandt).
double lower_bound(const Stencil& a, const Coefficient& share, const Field& v) {
  Field image = a.make_vector();
  apply(a, v, image);
  double bound = infinity;
  for_each_unknown(a, [&](const Index3& point) {
    bound = std::min(bound, v[point] > 0 ? image[point] / (share[point] * v[point]) : -infinity);
  });
  return a.block->communicator().min(bound);
}

/// K/L² with the least K and the greatest length, as the couplings tell them.
double unit_of(const Stencil& a, const Coefficient& share) {
  double unit = infinity;
  for (int axis = 0; axis < a.dimensions(); ++axis) {
    const auto cells = static_cast<double>(a.block->grid().axes[axis].cells());
    for_each_unknown(a, [&](const Index3& point) {
      const double coupling = std::max(a.lower[axis][point], a.upper[axis][point]);
      if (coupling > 0) unit = std::min(unit, coupling / (share[point] * cells * cells));
    });
  }
  unit = a.block->communicator().min(unit);
  return std::isinf(unit) ? 1 : unit;
}

}  // namespace

Shift shift_below_spectrum(const Block& block, const Terms& terms) {
  Discretization discretization(block, terms);
  const Stencil a = discretization.stencil(0);
  const double unit = unit_of(a, discretization.share());
  return {lower_bound(a, discretization.share(), ones(a)) - unit, unit};
}

/// Noda's iteration: inverse iteration, shifted each time by the bound that its vector gives.
Shift raise_shift(Shift shift, const Block& block, const Terms& terms,
                  const SolverSettings& settings) {
  constexpr int most_steps = 6;
  constexpr double near_enough = 20;  // units
  const std::optional<double> reaction = terms.reaction.expr.constant();
  if (reaction && *reaction - shift.origin < near_enough * shift.unit) return shift;
  Field v;
  for (int step = 0; step < most_steps; ++step) {
    Discretization shifted(block, shift.applied_to(terms));
    const Stencil a = shifted.stencil(0);
    Field b = step == 0 ? ones(a) : std::move(v);
    for_each_unknown(a, [&](const Index3& p) { b[p] *= shift.unit * shifted.share()[p]; });
    v = a.make_vector();
    make_solver(a, settings, shifted.rediscretization(0))->solve(b, v, settings.tolerance);
    const double rise = lower_bound(a, shifted.share(), v) - shift.unit;
    if (!std::isfinite(rise) || rise < near_enough * shift.unit) break;
    shift.origin += rise;
  }
  return shift;
}

}  // namespace courant
