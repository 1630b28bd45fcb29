#include "models/hyperbolic/side_formulas.hpp"

#include <algorithm>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"
#include "models/hyperbolic/wave_rates.hpp"

namespace courant {
namespace {

/// A sweep in mid-step sees a state that the other terms have carried ahead or left behind. Data
/// for it must have the same offset, q − Σ lead·∂f/∂x + lead·s, or the side is only first order
/// (LeVeque 1986). Along the side's own axis, level ghosts change only as far as f depends on x.
std::vector<Expr> split_state(const HyperbolicSettings& settings, const Grid& grid, Side side,
                              const std::vector<Expr>& values) {
  const LawFormulas& law = settings.law->formulas();
  const std::vector<Expr> leads = variables_named(lead_variables());
  std::vector<Expr> state = substitute(law.conserved, law.fields, values);
  const auto add = [&](const Expr& lead, const std::vector<Expr>& terms) {
    for (std::size_t c = 0; c < terms.size(); ++c) state[c] = state[c] + lead * terms[c];
  };
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (axis != side.axis) add(-leads[axis], flux_derivative(law, grid, axis, values));
  }
  std::vector<Expr> level = law.flux[side.axis];
  for (Expr& term : level) term = term.derivative(grid.axes[side.axis].name());
  add(-leads[side.axis], substitute(level, law.fields, values));
  add(leads.back(), substitute(expressions_of(settings.source), law.fields, values));
  return state;
}

}  // namespace

Formula coverage(const std::vector<GhostRule>& rules, std::size_t part) {
  if (rules.size() == 1) return {1, ""};
  Formula covered = rules[part].where.value_or(Formula{1, rules.front().where->origin});
  for (std::size_t earlier = part; earlier-- > 0;) {
    covered.expr = choose(rules[earlier].where->expr, 0, covered.expr);
  }
  return covered;
}

Names lead_variables() { return {"#lead_x", "#lead_y", "#lead_z", "#lead_source"}; }

std::vector<Formula> side_data(const HyperbolicSettings& settings, const Grid& grid, Side side,
                               const GhostRule& rule) {
  const LawFormulas& law = settings.law->formulas();
  const std::vector<Expr> values = expressions_of(rule.values);
  // What is taken from the nearest cell has its offset already.
  const auto uses_state = [&](const Expr& value) { return uses_any(value, law.state_variables()); };
  const bool is_offset = (settings.scheme.is_split() || settings.scheme.has_cross_terms) &&
                         std::ranges::none_of(values, uses_state);
  const std::vector<Expr> state = is_offset ? split_state(settings, grid, side, values)
                                            : substitute(law.conserved, law.fields, values);
  std::vector<Formula> formulas = with_conserved(law, rule.values);
  for (const Expr& value : substitute(law.primitive, law.state_variables(), state)) {
    formulas.push_back({value, ""});
  }
  for (const Expr& component : state) formulas.push_back({component, ""});
  return formulas;
}

Formula side_courant_rate(const HyperbolicSettings& settings, const Grid& grid,
                          const GhostRule& rule) {
  const LawFormulas& law = settings.law->formulas();
  const std::vector<Expr> values = expressions_of(rule.values);
  std::vector<Expr> speeds;
  std::vector<Expr> inverse_widths;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    speeds.push_back(has_inner_speeds(law)
                         ? speed_between(law, axis, law.primitive.front(), values.front())
                         : substitute(law.speed[axis], law.fields, values));
    inverse_widths.emplace_back(1 / grid.axes[axis].smallest_spacing());
  }
  return {courant_rate(speeds, inverse_widths, settings.scheme.courant_norm()),
          rule.values.front().origin + ": the speed of its waves"};
}

}  // namespace courant
