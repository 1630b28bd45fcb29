#include "models/elliptic/high_order/node_lines.hpp"

#include <algorithm>

namespace courant {

NodeLines::NodeLines(const Block& block, const Terms& terms, int fitted_nodes)
    : block_(block), fitted_nodes_(fitted_nodes), halo_(block) {
  for (int number = 0; number < 6; ++number) {
    const Side side = Side::numbered(number);
    if (!has_slope_rule(terms, block.grid(), side)) continue;
    const Rule rule = slope_rule(terms, side);
    slopes_[number] = {sample_nodes(block, rule.value, nodes_on(block, side)),
                       sample_nodes(block, rule.coefficient, nodes_on(block, side))};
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
