#include "models/hyperbolic/formula/resting_balance.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/grid_probe.hpp"

namespace courant {
namespace {

/// Whether div f is near s at most of the points where s is of any size. A disturbance may
/// cover the others.
bool mostly_cancel(const Grid& grid, const Expr& source, const Expr& divergence) {
  const auto points = GridProbe(grid).values({source, divergence}, 0);
  double largest = 0;
  for (const auto& point : points) largest = std::fmax(largest, std::abs(point[0]));
  int votes = 0;
  for (const auto& point : points) {
    if (!(std::abs(point[0]) > 0.01 * largest)) continue;
    votes += std::abs(point[1] - point[0]) < 0.05 * std::abs(point[0]) ? 1 : -1;
  }
  return votes > 0;
}

}  // namespace

std::optional<std::string> resting_balance_warning(const Grid& grid, const WrittenLaw& law,
                                                   const HyperbolicSettings& settings) {
  const std::vector<Expr> start = expressions_of(settings.initial);
  for (std::size_t c = 0; c < settings.source.size(); ++c) {
    if (!start[c].is_zero() || settings.source[c].expr.is_zero()) continue;
    Expr divergence = 0;
    for (int d = 0; d < grid.dimensions; ++d) {
      const Expr flux = substitute(law.flux[d][c].expr, law.fields, start);
      divergence = divergence + flux.derivative(grid.axes[d].name());
    }
    const Expr source = substitute(settings.source[c].expr, law.fields, start);
    if (!mostly_cancel(grid, source, divergence)) continue;
    return fmt::format(
        "{} starts at rest, with its source in balance with its flux. The scheme keeps that only "
        "to its truncation error, so false waves will arise.\n  To see their size, run the case "
        "with nothing to disturb it; twice the cells make them about four times smaller.",
        law.fields[c]);
  }
  return std::nullopt;
}

}  // namespace courant
