#include "models/hyperbolic/gas/gas_formulas.hpp"

#include "formula/parse.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/curved/curved_formulas.hpp"

namespace courant {
namespace {

/// Three terms are added from the outside in, so that the rounding favours no axis.
Expr symmetric_sum(const std::vector<Expr>& terms) {
  if (terms.size() < 3) return terms.size() == 1 ? terms[0] : terms[0] + terms[1];
  const Expr sum = parse_formula("min(a, b, c) + max(a, b, c) + max(min(a, b), min(max(a, b), c))");
  return substitute(sum, {"a", "b", "c"}, terms);
}

std::vector<Expr> variables(const Names& names) {
  std::vector<Expr> exprs;
  for (const std::string& name : names) exprs.push_back(Expr::variable(name));
  return exprs;
}

std::vector<Expr> conserved_from(const std::vector<Expr>& w, double gamma) {
  std::vector<Expr> q{w.front()};
  std::vector<Expr> kinetic;
  for (std::size_t d = 1; d + 1 < w.size(); ++d) {
    q.push_back(w.front() * w[d]);
    kinetic.push_back(q.back() * w[d]);
  }
  q.push_back(w.back() / (gamma - 1) + 0.5 * symmetric_sum(kinetic));
  return q;
}

std::vector<Expr> primitive_from(const std::vector<Expr>& q, double gamma) {
  std::vector<Expr> w{q.front()};
  std::vector<Expr> kinetic;
  for (std::size_t d = 1; d + 1 < q.size(); ++d) {
    w.push_back(q[d] / q.front());
    kinetic.push_back(w.back() * q[d]);
  }
  w.push_back((gamma - 1) * (q.back() - 0.5 * symmetric_sum(kinetic)));
  return w;
}

}  // namespace

Names gas_fields(int dimensions) {
  Names fields{"rho", "u", "v", "w"};
  fields.resize(1 + dimensions);
  fields.emplace_back("p");
  return fields;
}

LawFormulas gas_formulas(const Grid& grid, double gamma) {
  LawFormulas law;
  law.fields = gas_fields(grid.dimensions);
  law.positive.assign(law.fields.size(), false);
  law.positive.front() = law.positive.back() = true;
  law.totals = {"mass"};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const std::string name =
        grid.is_mapped() ? std::string(1, "xyz"[axis]) : grid.axes[axis].name();
    law.totals.push_back("momentum_" + name);
  }
  law.totals.emplace_back("energy");

  const std::vector<Expr> w = variables(law.fields);
  law.conserved = conserved_from(w, gamma);
  law.primitive = primitive_from(variables(law.state_variables()), gamma);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Expr& speed = w[1 + axis];
    std::vector<Expr>& flux = law.flux[axis];
    for (const Expr& density : law.conserved) flux.push_back(density * speed);
    flux[1 + axis] = flux[1 + axis] + w.back();
    flux.back() = flux.back() + w.back() * speed;
    law.speed[axis] = coordinate_per_length(grid, axis) *
                      substitute(parse_formula("abs(u) + sqrt(gamma*p/rho)"), {"u", "gamma"},
                                 {normal_velocity(law, grid, axis), gamma});
  }
  set_divergence(law, grid);
  return law;
}

}  // namespace courant
