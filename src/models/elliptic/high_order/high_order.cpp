#include "models/elliptic/high_order/high_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formula/smoothness.hpp"
#include "models/elliptic/high_order/nodal_equations.hpp"

namespace courant {
namespace {

/// What a scheme needs and does not find, and the scheme to choose instead.
struct Lack {
  std::string need;
  std::string other = "second-order";
};
using Finding = std::optional<Lack>;

/// What all three schemes need.
Finding lack_in_problem(const Grid& grid, const Terms& terms) {
  if (const auto need = lack_for_high_order(grid, terms)) return Lack{*need};
  for (const Formula& k : terms.diffusivity) {
    if (terms.uses_field(k)) return Lack{"a diffusivity that does not use u"};
    if (!is_smooth(k.expr)) return Lack{"a diffusivity without jumps or kinks"};
  }
  return std::nullopt;
}

Finding lack_for_compact4(const Grid& grid, const Terms& terms) {
  if (Finding lack = lack_in_problem(grid, terms)) return lack;
  for (int d = 0; d < grid.dimensions; ++d) {
    if (!terms.diffusivity[d].expr.constant()) return Lack{"a constant diffusivity", "kreiss"};
    if (!terms.velocity[d].expr.is_zero()) return Lack{"a problem without velocity", "kreiss"};
  }
  return std::nullopt;
}

Finding lack_for_compact6(const Grid& grid, const Terms& terms) {
  if (Finding lack = lack_for_compact4(grid, terms)) return lack;
  if (grid.dimensions != 2) return Lack{"a 2D grid", "compact4"};
  const double kx = terms.diffusivity[0].expr.constant().value();
  const double ky = terms.diffusivity[1].expr.constant().value();
  const double ratio = grid.axes[0].smallest_spacing() / grid.axes[1].smallest_spacing();
  const bool is_mismatched = kx > 0 && ky > 0 && std::abs(ratio * std::sqrt(ky / kx) - 1) > 1e-12;
  if (!is_mismatched) return std::nullopt;
  return Lack{kx == ky ? fmt::format("equal spacings, and dx/dy is {:g}", ratio)
                       : fmt::format("dx/dy = sqrt(Kx/Ky) = {:g}, and it is {:g}",
                                     std::sqrt(kx / ky), ratio),
              "compact4"};
}

void refuse(const Entry& table, const Finding& lack) {
  if (!lack) return;
  const Entry name = table.require("name");
  throw name.error(fmt::format("the scheme {} needs {}.\n  Choose {} for this problem.",
                               in_quotes(name.text()), lack->need, in_quotes(lack->other)));
}

bool has_slope_rules(const Grid& grid, const Terms& terms) {
  for (int number = 0; number < 6; ++number) {
    if (has_slope_rule(terms, grid, Side::numbered(number))) return true;
  }
  return false;
}

EllipticScheme scheme_of(MakeDifferences make, int fitted_nodes) {
  return {.name = {},
          .build =
              [=](const Block& block, Discretization& second_order) {
                return make_nodal_equations(block, second_order, make, fitted_nodes);
              },
          .ghosts = std::max(1, fitted_nodes - 1),
          .arrays = 8};
}

}  // namespace

EllipticScheme compact4(const Entry& table, const Scope& /*scope*/, const Grid& grid,
                        Terms& terms) {
  refuse(table, lack_for_compact4(grid, terms));
  // Beside a Dirichlet side, the stencil reaches no further than the side.
  return scheme_of(make_compact4, has_slope_rules(grid, terms) ? 5 : 1);
}

EllipticScheme compact6(const Entry& table, const Scope& /*scope*/, const Grid& grid,
                        Terms& terms) {
  refuse(table, lack_for_compact6(grid, terms));
  return scheme_of(make_compact6, has_slope_rules(grid, terms) ? 6 : 5);
}

EllipticScheme kreiss(const Entry& table, const Scope& /*scope*/, const Grid& grid, Terms& terms) {
  refuse(table, lack_in_problem(grid, terms));
  return scheme_of(make_kreiss, 5);
}

}  // namespace courant
