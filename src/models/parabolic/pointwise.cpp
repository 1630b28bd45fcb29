#include "models/parabolic/pointwise.hpp"

#include "linear/stencil_row.hpp"

namespace courant {

void widen(Coefficient& coefficient, const Layout& layout, const Box& unknowns) {
  // Only the axes in use have ghosts.
  const Varies everywhere{true, layout.ghost[1] > 0, layout.ghost[2] > 0};
  if (coefficient.varies() == everywhere) return;
  Coefficient wide(layout.count, everywhere);
  for_each_point(unknowns, [&](const Index3& point) { wide[point] = coefficient[point]; });
  coefficient = std::move(wide);
}

void add_capacity_slope(Coefficient& values, const Coefficient& slope, const Field& u,
                        const Field& base, double tau, const Box& unknowns) {
  widen(values, u.layout(), unknowns);
  for_each_point(unknowns,
                 [&](const Index3& p) { values[p] += slope[p] * (u[p] - base[p]) / tau; });
}

void add_product(Field& y, double factor, const Coefficient& c, const Field& x) {
  for_each_row(x.layout().box(), [&](Index j, Index k) {
    const Coefficient::Row weight = c.row(j, k);
    const double* const from = x.row(j, k);
    double* const to = y.row(j, k);
    for (Index i = 0, count = x.layout().count[0]; i < count; i += lanes) {
      store(to + i, mul_add(factor * weight(i), load(from + i), load(to + i)));
    }
  });
}

}  // namespace courant
