// Kreiss's scheme: g + Σ_d [K_d u'' + (K_d' − a_d) u'] = 0, with Padé's derivatives by lines,
//
//     (1 + δ²/6) u' = (u_above − u_below) / 2h,    (1 + δ²/12) u'' = δ²u / h².
//
// At the ends of a line they are those of a polynomial through the nearest nodes.
#include <vector>

#include "linear/line_solver.hpp"
#include "models/elliptic/high_order/differences.hpp"

namespace courant {
namespace {

/// One axis's share of the scheme. Derivatives are per spacing, which the factors allow for.
struct PadeAxis {
  PadeAxis(const Stencil& differences, const Terms& terms, int axis, double h)
      : first(differences, axis, -1.0 / 6, Coefficient(1)),
        second(differences, axis, -1.0 / 12, Coefficient(1)) {
    const Block& block = *differences.block;
    const Formula& k = terms.diffusivity[axis];
    const Formula& a = terms.velocity[axis];
    const Expr drift = k.expr.derivative(block.grid().axes[axis].name()) - a.expr;
    const std::string origin = k.expr.constant() ? a.origin : "the derivative of " + k.origin;
    has_first = !drift.is_zero();
    second_factor = sample_nodes(block, {k.expr / (h * h), k.origin}, block.box());
    first_factor = sample_nodes(block, {drift / h, origin}, block.box());
  }

  LineSolver first;
  LineSolver second;
  bool has_first;
  Coefficient first_factor;
  Coefficient second_factor;
};

class Kreiss final : public Differences {
 public:
  Kreiss(NodeLines lines, const Terms& terms, const Layout& layout)
      : lines_(std::move(lines)),
        differences_(open_ended_lines(lines_.block())),
        first_(layout),
        second_(layout) {
    for (int axis = 0; axis < lines_.block().dimensions(); ++axis) {
      axes_.push_back(std::make_unique<PadeAxis>(differences_, terms, axis, lines_.spacing(axis)));
    }
  }

  void add(Field& u, SideData data, Field& /*g*/, Field& out) override {
    for (int axis = 0; axis < lines_.block().dimensions(); ++axis) {
      PadeAxis& pade = *axes_[axis];
      set_right_sides(u, data, axis);
      pade.second.solve(second_);
      add_product(out, pade.second_factor, second_);
      if (!pade.has_first) continue;
      pade.first.solve(first_);
      add_product(out, pade.first_factor, first_);
    }
  }

 private:
  void set_right_sides(Field& u, SideData data, int axis) {
    lines_.exchange(u, axis);
    const Index step = u.layout().stride[axis];
    for_each_point(lines_.block().box(), [&](const Index3& node) {
      const double* v = &u[node];
      first_[node] = 0.5 * (v[step] - v[-step]);
      second_[node] = (v[-step] - v[0]) + (v[step] - v[0]);
    });
    lines_.fit_ends(u, axis, data, [&](Side side, const Index3& node, const SideFit& fit) {
      first_[node] = side.is_upper ? -fit.slope : fit.slope;
      second_[node] = fit.curvature;
    });
  }

  void add_product(Field& out, const Coefficient& factor, const Field& values) const {
    for_each_point(lines_.block().box(),
                   [&](const Index3& node) { out[node] += factor[node] * values[node]; });
  }

  NodeLines lines_;
  Stencil differences_;
  std::vector<std::unique_ptr<PadeAxis>> axes_;
  Field first_;
  Field second_;
};

}  // namespace

std::unique_ptr<Differences> make_kreiss(NodeLines lines, const Terms& terms,
                                         const Layout& layout) {
  return std::make_unique<Kreiss>(std::move(lines), terms, layout);
}

}  // namespace courant
