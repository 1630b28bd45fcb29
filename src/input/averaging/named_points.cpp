#include "input/averaging/named_points.hpp"

#include "formula/jumps.hpp"
#include "input/averaging/cells.hpp"

namespace courant {
namespace {

/// abs(x − centre) < reach
struct Window {
  const Axis* axis;
  double reach;
  std::optional<double> centre;  ///< absent if it moves
};

std::optional<Window> window_of(const Expr& smaller, const Expr& larger, const Grid& grid) {
  const std::optional<Expr> offset = under_abs(smaller);
  for (int d = 0; offset && larger.constant() && d < grid.dimensions; ++d) {
    const std::string& name = grid.axes[d].name();
    const double slope = offset->derivative(name).constant().value_or(0);
    if (slope == 0) continue;
    return Window{&grid.axes[d], *larger.constant() / std::abs(slope),
                  (-offset->substitute({{name, 0}}) / slope).constant()};
  }
  return std::nullopt;
}

/// Whether the window only allows for the rounding of a point's position.
bool is_tolerance(const Window& window) {
  const Axis& axis = *window.axis;
  if (!window.centre || window.reach > 1.5e-7 * axis.smallest_spacing()) return false;
  Index below = 0;
  for (Index above = axis.points(); above - below > 1;) {
    const Index middle = below + (above - below) / 2;
    (axis.position(middle) <= *window.centre + window.reach ? below : above) = middle;
  }
  return std::abs(axis.position(below) - *window.centre) <= window.reach;
}

bool is_one_cell(const Window& window) {
  return std::abs(2 * window.reach / window.axis->smallest_spacing() - 1) < 1e-9;
}

}  // namespace

Rewriter point_namer(const Grid& grid, bool uses_spacing) {
  return condition_pinner([&grid, uses_spacing, coordinates = coordinate_names(grid)](
                              const Expr& smaller, const Expr& larger) {
    const std::optional<Window> window = window_of(smaller, larger, grid);
    if (window) return uses_spacing ? !is_one_cell(*window) : is_tolerance(*window);
    return uses_spacing && std::ranges::any_of(coordinates, [&](const std::string& name) {
             return smaller.depends_on(name) || larger.depends_on(name);
           });
  });
}

}  // namespace courant
