#include "models/elliptic/resonance.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/diffusion/integral.hpp"
#include "models/diffusion/probe.hpp"

namespace courant {
namespace {

double inner_product(const Stencil& a, const Field& u, const Field& v) {
  return integrate(*a.block, a.unknowns, [&](const Index3& point) { return u[point] * v[point]; });
}

/// The largest −c, or 0.
double strongest_gain(const Stencil& a) {
  std::array gain{0.0};
  for_each_point(reduced(a.unknowns, a.reaction.varies()),
                 [&](const Index3& point) { gain[0] = std::max(gain[0], -a.reaction[point]); });
  a.block->communicator().reduce({}, gain);
  return gain[0];
}

/// By how much second differences lower the eigenvalue of `mode`: Σ K h²/12 ‖∂²u‖²/‖u‖². Points
/// next to a fixed one, which is zero in a vector, are left out.
double eigenvalue_error(const Stencil& a, const Field& mode) {
  const FilledGhosts ghosts(*a.block, mode);
  const double sum = integrate(*a.block, a.unknowns, [&](const Index3& point) {
    const double* const u = mode.data() + mode.layout().offset(point);
    double terms = 0;
    for (int axis = 0; axis < a.dimensions(); ++axis) {
      const double below = u[-mode.layout().stride[axis]];
      const double above = u[mode.layout().stride[axis]];
      const double lower = a.lower[axis][point];
      const double upper = a.upper[axis][point];
      if (below == 0 || above == 0 || !(lower + upper > 0)) continue;
      terms += std::pow(lower * (*u - below) + upper * (*u - above), 2) / (6 * (lower + upper));
    }
    return terms;
  });
  return sum / inner_product(a, mode, mode);
}

}  // namespace

/// A shift δ of the eigenvalues changes u by δ A⁻¹u.
std::optional<std::string> check_resonance(const Linearized& a, LinearSolver& solver,
                                           const Field& b, const Field& u) {
  constexpr double noticeable = 0.25;
  const Stencil& stencil = a.stencil;
  const double gain = strongest_gain(stencil);
  if (gain == 0) return std::nullopt;
  const auto error_for = [&](const Field& mode) {
    const double error = eigenvalue_error(stencil, mode);
    return a.high_order ? 0.6 * error * error / gain : error;
  };
  const double square = inner_product(stencil, u, u);
  const double rayleigh = std::abs(inner_product(stencil, u, b)) / square;
  if (!(error_for(u) > noticeable / 5 * rayleigh)) return std::nullopt;
  Field response = stencil.make_vector();
  response.copy_from(u);  // a guess of zero would start from the case's own coarse right sides
  solver.solve(u, response, 1e-2);
  const double eigenvalue = std::sqrt(square / inner_product(stencil, response, response));
  const double error = error_for(response);
  if (!(error > noticeable * eigenvalue)) return std::nullopt;
  return fmt::format(
      "the problem is at or near a resonance: the solution is dominated by a mode whose eigenvalue "
      "is {:.3g} from zero, and the grid's error in that is about {:.3g}.\n  Its size means "
      "little, "
      "and at a resonance there is no solution. Compare with a finer grid, or change the reaction.",
      eigenvalue, error);
}

}  // namespace courant
