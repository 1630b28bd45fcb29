#include "models/elliptic/high_order/node_lines.hpp"

#include <algorithm>

#include "input/sampler.hpp"

namespace courant {
namespace {

/// `formula` with the normal of `side`.
Formula on_side(Formula formula, Side side) {
  std::map<std::string, Expr> normal;
  for (const char* name : normal_variables) normal[name] = 0;
  normal[normal_variables[side.axis]] = side.is_upper ? 1 : -1;
  formula.expr = formula.expr.substitute(normal);
  return formula;
}

}  // namespace

Coefficient sample_nodes(const Block& block, const Formula& formula, const Box& box) {
  const bool is_constant = formula.expr.constant().has_value();
  Varies varies{};
  Box sampled = box;
  for (int axis = 0; axis < 3; ++axis) {
    varies[axis] = !is_constant && box.count(axis) > 1;
    if (box.count(axis) > 1 && is_constant) sampled.end[axis] = box.begin[axis] + 1;
  }
  Coefficient values(block.count(), varies);
  block.communicator().agree([&] {
    if (box.is_empty()) return;
    Sampler sampler({formula}, Lattice(block, sampled));
    for_each_row(sampled, [&](Index j, Index k) {
      sampler.evaluate(j, k);
      sampler.require_finite();
      std::copy_n(sampler.values(0), sampled.count(0), &values[{sampled.begin[0], j, k}]);
    });
  });
  return values;
}

bool has_slope_rule(const Terms& terms, const Grid& grid, Side side) {
  const auto is_slope = [](const Rule& rule) { return rule.type != RuleType::dirichlet; };
  return side.axis < grid.dimensions && !grid.axes[side.axis].is_periodic() &&
         std::ranges::any_of(terms.sides[side.number()], is_slope);
}

NodeLines::NodeLines(const Block& block, const Terms& terms, int fitted_nodes)
    : block_(block), fitted_nodes_(fitted_nodes), halo_(block) {
  for (int number = 0; number < 6; ++number) {
    const Side side = Side::numbered(number);
    if (!has_slope_rule(terms, block.grid(), side)) continue;
    Rule rule = terms.sides[number].front();
    if (rule.type == RuleType::flux) {
      rule.value.expr = rule.value.expr / terms.diffusivity[side.axis].expr;
    }
    slopes_[number] = {sample_nodes(block, on_side(rule.value, side), nodes_on(side)),
                       sample_nodes(block, on_side(rule.coefficient, side), nodes_on(side))};
  }
}

void NodeLines::add_second_difference(Field& out, double factor, Field& values, int axis,
                                      SideData data) {
  exchange(values, axis);
  fit_ends(values, axis, data, [&](Side side, Index3 node, const SideFit& fit) {
    node[axis] += side.is_upper ? 1 : -1;
    values[node] = fit.beyond;
  });
  const Index step = values.layout().stride[axis];
  const Index length = block_.count()[0];
  for_each_row(block_.box(), [&](Index j, Index k) {
    const double* v = values.row(j, k);
    double* sum = out.row(j, k);
    for (Index i = 0; i < length; ++i) {
      sum[i] += factor * ((v[i - step] - v[i]) + (v[i + step] - v[i]));
    }
  });
}

Box NodeLines::nodes_on(Side side) const {
  const Index end = side.is_upper ? block_.count()[side.axis] - 1 : 0;
  return block_.box().with(side.axis, end, block_.touches(side) ? end + 1 : end);
}

SideFit NodeLines::fit(const Field& values, Side side, const Index3& node, SideData data) const {
  const Index nodes = std::min<Index>(fitted_nodes_, block_.grid().axes[side.axis].points());
  SideFit fit(values, side, node, static_cast<int>(nodes));
  const std::optional<Slope>& slope = slopes_[side.number()];
  if (slope && data != SideData::none) {
    const double value = data == SideData::given ? slope->value[node] : 0;
    fit.impose_slope(spacing(side.axis) * (slope->coefficient[node] * values[node] - value));
  }
  return fit;
}

}  // namespace courant
