#include "models/diffusion/nodes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/diffusion/probe.hpp"

namespace courant {

NodeValues::NodeValues(const Block& block, const Formula& formula, const Box& box)
    : ranks_(block.communicator()), uses_time_(formula.expr.depends_on("t")) {
  const bool is_constant = formula.expr.constant().has_value();
  Varies varies{};
  for (int axis = 0; axis < 3; ++axis) varies[axis] = !is_constant && box.count(axis) > 1;
  ranks_.agree([&] {
    values_ = Coefficient(block.count(), varies);
    if (!box.is_empty()) {
      sampler_.emplace(std::vector{formula}, block, reduced(box, varies));
    }
  });
  if (!uses_time_) sample(0);
}

void NodeValues::set_time(double time) {
  if (uses_time_ && time_ != time) sample(time);
}

void NodeValues::sample(double time) {
  ranks_.agree([&] {
    if (!sampler_) return;
    const Box& box = sampler_->lattice().box;
    sampler_->set_time(time);
    for_each_row(box, [&](Index j, Index k) {
      sampler_->evaluate(j, k);
      sampler_->require_finite();
      std::copy_n(sampler_->values(0), box.count(0), &values_[{box.begin[0], j, k}]);
    });
  });
  time_ = time;
}

Coefficient sample_nodes(const Block& block, const Formula& formula, const Box& box) {
  return std::move(NodeValues(block, formula, box).values_);
}

Box nodes_on(const Block& block, Side side) {
  const Index end = side.is_upper ? block.count()[side.axis] - 1 : 0;
  return block.box().with(side.axis, end, block.touches(side) ? end + 1 : end);
}

Stencil open_ended_lines(const Block& block) {
  Stencil lines(block);
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Index first = block.touches({axis, false}) ? 1 : 0;
    const Index end = block.count()[axis] - (block.touches({axis, true}) ? 1 : 0);
    for (Coefficient* coupling : {&lines.lower[axis], &lines.upper[axis]}) {
      *coupling = Coefficient(block.count(), {axis == 0, axis == 1, axis == 2});
      for_each_point(coupling->stored().with(axis, first, end),
                     [&](const Index3& node) { (*coupling)[node] = 1; });
    }
  }
  return lines;
}

bool has_slope_rule(const Terms& terms, const Grid& grid, Side side) {
  const auto is_slope = [](const Rule& rule) { return rule.type != RuleType::dirichlet; };
  return side.axis < grid.dimensions && !grid.axes[side.axis].is_periodic() &&
         std::ranges::any_of(terms.sides[side.number()], is_slope);
}

Rule slope_rule(const Terms& terms, Side side) {
  Rule rule = terms.sides[side.number()].front();
  if (rule.type == RuleType::flux) {
    rule.value.expr = rule.value.expr / terms.diffusivity[side.axis].expr;
  }
  rule.type = RuleType::robin;
  std::map<std::string, Expr> normal;
  for (const char* name : normal_variables) normal[name] = 0;
  normal[normal_variables[side.axis]] = side.is_upper ? 1 : -1;
  rule.value.expr = rule.value.expr.substitute(normal);
  rule.coefficient.expr = rule.coefficient.expr.substitute(normal);
  return rule;
}

std::optional<std::string> lack_in_box(const Grid& grid, const Terms& terms) {
  if (grid.coordinates != Coordinates::cartesian) return "Cartesian coordinates";
  if (terms.region) return "a whole box, without grid.region";
  if (grid.axes[0].centering() != Centering::node) return R"(grid.centering = "node")";
  return std::nullopt;
}

std::optional<std::string> lack_for_high_order(const Grid& grid, const Terms& terms) {
  if (auto lack = lack_in_box(grid, terms)) return lack;
  for (const Axis& axis : grid.axes) {
    if (!axis.is_uniform()) return fmt::format("equal intervals along {}", axis.name());
  }
  for (int number = 0; number < 6; ++number) {
    const Side side = Side::numbered(number);
    if (!has_slope_rule(terms, grid, side)) continue;
    const Rules& rules = terms.sides[number];
    if (rules.size() > 1) {
      return fmt::format("one condition on all of {}, or Dirichlet parts alone",
                         grid.side_name(side));
    }
    if (terms.uses_field(rules.front().value)) {
      return fmt::format("a flux on {} that does not use {}", grid.side_name(side), terms.field);
    }
  }
  return std::nullopt;
}

}  // namespace courant
