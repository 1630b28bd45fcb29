#include "models/hyperbolic/forecast.hpp"

#include <algorithm>

#include "models/common/field_formulas.hpp"

namespace courant {
namespace {

const std::string ahead_variable = "#ahead";

/// The speeds of the state that the source alone would lead to.
std::vector<Expr> speeds_ahead(const HyperbolicSettings& settings, int dimensions) {
  const LawFormulas& law = settings.law->formulas();
  std::vector<Expr> state = law.conserved;
  for (std::size_t c = 0; c < settings.source.size(); ++c) {
    state[c] = state[c] + Expr::variable(ahead_variable) * settings.source[c].expr;
  }
  return substitute({law.speed.begin(), law.speed.begin() + dimensions}, law.fields,
                    substitute(law.primitive, law.state_variables(), state));
}

/// A gas has its speed of sound from the start, so a source cannot change its speeds abruptly.
bool may_start_from_rest(const Law& law) { return law.kind() != LawKind::gas; }

bool changes_in_time(const GhostRule& rule) {
  const auto uses_time = [](const Formula& formula) { return formula.expr.depends_on("t"); };
  return std::ranges::any_of(rule.values, uses_time) || (rule.where && uses_time(*rule.where));
}

}  // namespace

bool Forecast::is_needed(const HyperbolicSettings& settings) {
  const bool sides_change = std::ranges::any_of(settings.sides, [](const auto& rules) {
    return std::ranges::any_of(rules, changes_in_time);
  });
  if (!may_start_from_rest(*settings.law)) return sides_change;
  const LawFormulas& law = settings.law->formulas();
  const bool is_driven = sides_change || !settings.source.empty();
  const Names causes = is_driven ? joined(law.fields, {"t"}) : Names{"t"};
  return std::ranges::any_of(law.speed, [&](const Expr& speed) { return uses_any(speed, causes); });
}

Forecast::Forecast(const Block& block, const HyperbolicSettings& settings) : block_(block) {
  if (!may_start_from_rest(*settings.law)) return;
  rates_.emplace(block, settings.law->formulas(), speeds_ahead(settings, block.dimensions()),
                 settings.scheme.courant_norm(), std::vector<Formula>{}, Names{ahead_variable});
}

double Forecast::step_limit(std::span<const Field> state, double time, double limit,
                            const std::function<double(double time)>& side_limit) {
  // The limit after a step. A NaN is passed over: the run may end before it gets there.
  const auto limit_after = [&](double step) {
    double rate = 1 / side_limit(time + step);
    if (rates_) {
      rates_->set(time + step, {step});
      for_each_row(block_.box(),
                   [&](Index j, Index k) { rate = std::max(rate, rates_->evaluate(state, j, k)); });
    }
    return 1 / block_.communicator().max(rate);
  };
  constexpr double shortest = 1e-12;
  constexpr double longest = 1e12;
  constexpr double slack = 1.1;
  limit = block_.communicator().min(limit);
  // Trials double from a fraction of the time so far, so as not to leap over a pulse.
  double safe = 0;
  double step = std::min(limit, std::max(time / 8, shortest));
  while (step > 0 && step < longest) {
    const double later = limit_after(step);
    if (step > slack * later) {
      if (safe > 0 || later >= step / 2 || step < shortest) return std::max(safe, later);
      limit = step /= 2;
    } else {
      if (step == limit) break;
      safe = step;
      step = std::min(2 * step, limit);
    }
  }
  return limit;
}

}  // namespace courant
