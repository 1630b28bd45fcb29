#include "models/hyperbolic/gas/outflow_watch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formula/parse.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/curved/curved_formulas.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/side_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

bool has_inflow(const HyperbolicSettings& settings) {
  return std::ranges::any_of(settings.sides, [](const std::vector<GhostRule>& rules) {
    return std::ranges::count(rules, GhostRule::Kind::given, &GhostRule::kind) > 0;
  });
}

/// Whether a point of `side` belongs to a plain outflow.
Expr is_plain_outflow(const Grid& grid, const std::vector<GhostRule>& rules, Side side) {
  Expr covered = 0;
  for (std::size_t part = 0; part < rules.size(); ++part) {
    if (rules[part].kind != GhostRule::Kind::copy || !rules[part].values.empty()) continue;
    covered = choose(coverage(rules, part).expr, 1, covered);
  }
  const Axis& axis = grid.axes[side.axis];
  return covered.substitute({{axis.name(), side.is_upper ? axis.max() : axis.min()}});
}

/// The relative change of pressure since the start, where gas now comes in at over Mach 0.1 and
/// did not then. Elsewhere it is 0.
Expr drift_of_intake(const Grid& grid, const HyperbolicSettings& settings, Side side) {
  const LawFormulas& law = settings.law->formulas();
  const auto comes_in = [&](const std::vector<Expr>& fields) {
    const Expr inward = (side.is_upper ? -1 : 1) *
                        substitute(normal_velocity(law, grid, side.axis), law.fields, fields);
    return less(0.1 * pow(gamma_of(*settings.law) * fields.back() / fields.front(), 0.5), inward);
  };
  const std::vector<Expr> initial = substitute(expressions_of(settings.initial), {"t"}, {Expr(0)});
  const Expr drift = call("abs", {law.primitive.back() / initial.back() - 1});
  return choose(comes_in(initial), 0, choose(comes_in(law.primitive), drift, 0));
}

}  // namespace

OutflowWatch::OutflowWatch(const Block& block, const HyperbolicSettings& settings) : block_(block) {
  if (settings.law->kind() != LawKind::gas || block.dimensions() == 1 || !has_inflow(settings)) {
    return;
  }
  const Grid& grid = block.grid();
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    const Side side = Side::numbered(number);
    const Expr is_plain = is_plain_outflow(grid, settings.sides[number], side);
    if (is_plain.is_zero()) continue;
    const Index last = side.is_upper ? block.count()[side.axis] - 1 : 0;
    outlets_.push_back({side, block.box().with(side.axis, last, last + 1)});
    if (!block.touches(side)) continue;
    const Formula drift{choose(is_plain, drift_of_intake(grid, settings, side), 0), "an outflow"};
    outlets_.back().drift.emplace(std::vector{drift}, Lattice(block, outlets_.back().cells),
                                  state_inputs(settings.law->formulas()));
  }
}

double OutflowWatch::largest_drift(Outlet& outlet, std::span<const Field> state, double time) {
  if (!outlet.drift) return 0;
  Sampler& drift = *outlet.drift;
  drift.set_time(time);
  const Index count = outlet.cells.count(0);
  std::vector rows(state.size(), std::vector<double>(count + lanes));
  double largest = 0;
  for_each_row(outlet.cells, [&](Index j, Index k) {
    for (std::size_t c = 0; c < state.size(); ++c) {
      std::copy_n(state[c].row(j, k) + outlet.cells.begin[0], count, rows[c].data());
      drift.set_row(c, rows[c].data());
    }
    drift.evaluate(j, k);
    for (Index i = 0; i < count; ++i) largest = std::max(largest, drift.values(0)[i]);
  });
  return largest;
}

std::optional<std::string> OutflowWatch::look(std::span<const Field> state, double time) {
  for (Outlet& outlet : outlets_) {
    const double drift = block_.communicator().max(largest_drift(outlet, state, time));
    if (drift <= 0.05) continue;
    const std::string side = block_.grid().side_name(outlet.side);
    outlets_.clear();
    return fmt::format(
        "at t = {:.4g}, gas is drawn in through the plain \"outflow\" on {}, and the pressure "
        "there "
        "has drifted by {:.0f} %.\n  Give the pressure of the surroundings: "
        R"({{ type = "outflow", p = ... }}.)",
        time, side, 100 * drift);
  }
  return std::nullopt;
}

}  // namespace courant
