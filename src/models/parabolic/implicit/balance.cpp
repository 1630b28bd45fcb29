#include "models/parabolic/implicit/balance.hpp"

#include <cmath>

namespace courant {

bool is_closed(const Terms& terms) {
  const auto are_closed = [](const Rules& rules) {
    return std::ranges::all_of(rules, [](const Rule& rule) {
      return rule.type == RuleType::neumann || rule.type == RuleType::flux;
    });
  };
  return std::ranges::all_of(terms.sides, are_closed) && are_closed(terms.region_rules);
}

double imbalance(const Block& block, const Coefficient& capacity, double tau, const Field& defect,
                 const Field& u) {
  const auto volumes = axis_volumes(block);
  std::array<double, 2> sums{};
  for_each_point(block.box(), [&](const Index3& p) {
    const double volume = volumes[0][p[0]] * volumes[1][p[1]] * volumes[2][p[2]];
    sums[0] += volume * defect[p];
    sums[1] += volume * capacity[p] * std::abs(u[p]);
  });
  block.communicator().reduce(sums, {});
  return sums[1] > 0 ? tau * sums[0] / sums[1] : 0;
}

void add_magnitude(Field& u, double factor) {
  double* values = u.storage();
  for (Index i = 0; i < u.layout().size; ++i) values[i] += factor * std::abs(values[i]);
}

}  // namespace courant
