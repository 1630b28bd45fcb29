#include "models/elliptic/compatibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/diffusion/integral.hpp"
#include "models/elliptic/singular.hpp"

namespace courant {
namespace {

// Shares of the right side.
constexpr double negligible = 1e-6;
constexpr double noticeable = 1e-2;

/// `axis` with `cells` intervals, stretched alike.
Axis resampled(const Axis& axis, Index cells) {
  const double stride = static_cast<double>(axis.cells()) / static_cast<double>(cells);
  const auto edge = [axis, cells, stride](Index i) {
    if (i == cells) return axis.max();
    const double place = stride * static_cast<double>(i);
    const auto below = static_cast<Index>(place);
    return std::lerp(axis.edge(below), axis.edge(below + 1), place - std::floor(place));
  };
  Axis other = axis.is_uniform()
                   ? Axis(axis.name(), cells, axis.centering(), axis.min(), axis.max())
                   : Axis(axis.name(), cells, axis.centering(), edge);
  if (axis.is_periodic()) other.make_periodic();
  return other;
}

/// The grid with `factor` times the cells along each axis, or that much finer where it is short.
Grid coarser_grid(const Block& block, double factor) {
  Grid grid = block.grid();
  for (int d = 0; d < grid.dimensions; ++d) {
    const auto cells = static_cast<double>(grid.axes[d].cells());
    const bool is_short = factor * cells < std::max(8, 2 * block.ranks()[d]);
    grid.axes[d] =
        resampled(grid.axes[d], std::llround(is_short ? cells / factor : cells * factor));
  }
  return grid;
}

double excess_on(const Grid& grid, const EllipticEquations& original,
                 const SolverSettings& settings) {
  const Block block(grid, original.block().ranks(), original.block().communicator());
  EllipticEquations equations(block, original.terms(), {});
  const std::unique_ptr<Linearized> a = equations.linear_operator();
  SingularSolver solver(equations, *a, settings);
  Field b = equations.right_side();
  Field x(equations.layout());
  solver.balance(b, x);
  return solver.excess() * solver.volume();
}

/// Truncation error changes with the grid. That of a jump in the data does so erratically, so one
/// other grid might agree by chance; the factors are unrelated, to make that unlikely of three.
bool persists(double excess, const EllipticEquations& equations, const SolverSettings& settings) {
  return std::ranges::all_of(std::array{0.47, 0.59, 0.73}, [&](double factor) {
    const double other = excess_on(coarser_grid(equations.block(), factor), equations, settings);
    return std::abs(other - excess) < 0.25 * std::abs(excess);
  });
}

/// No truncation error is more of the right side than this.
double largest_truncation(const Grid& grid) {
  Index cells = grid.axes[0].cells();
  for (int d = 1; d < grid.dimensions; ++d) cells = std::min(cells, grid.axes[d].cells());
  return std::min(0.5, 16 / static_cast<double>(cells));
}

double integral_of_right_side(const Block& block, const Terms& terms) {
  const Field b = EllipticEquations(block, terms, {}).right_side();
  return integrate(block, block.box(), [&](const Index3& point) { return b[point]; });
}

Error incompatible(const EllipticEquations& equations, double excess) {
  Terms terms = equations.terms();
  const bool has_flow = std::ranges::any_of(
      terms.velocity, [](const Formula& velocity) { return !velocity.expr.is_zero(); });
  terms.velocity = {};
  const double total = integral_of_right_side(equations.block(), terms);
  terms.source = {};
  const double inflow = integral_of_right_side(equations.block(), terms);
  return bad_input(fmt::format(
      "the data are incompatible, so there is no solution: with only Neumann, flux or periodic "
      "sides and no reaction, the source and the inflow must cancel.\n"
      "  The source integrates to {:.6g} and the flux in through the sides to {:.6g}{}.\n"
      "  Balance them, or fix u on a side.",
      total - inflow, inflow,
      has_flow ? fmt::format("; weighted by the flow, {:.6g} is left over", excess) : ""));
}

}  // namespace

std::optional<std::string> check_compatibility(EllipticEquations& equations,
                                               const SolverSettings& settings,
                                               const Imbalance& imbalance) {
  const double share = std::abs(imbalance.excess) / imbalance.scale;
  if (share <= negligible) return std::nullopt;
  if (share > largest_truncation(equations.block().grid()) ||
      persists(imbalance.excess, equations, settings)) {
    throw incompatible(equations, imbalance.excess);
  }
  if (share < noticeable) return std::nullopt;
  return fmt::format(
      "on this grid the source and the inflow miss cancelling by {:.2g} % of their size; "
      "a constant source makes up for it",
      100 * share);
}

}  // namespace courant
