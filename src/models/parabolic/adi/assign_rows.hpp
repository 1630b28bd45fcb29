// Pointwise updates of a vector's unknowns.
#pragma once

#include "linear/stencil_row.hpp"

namespace courant {

/// Sets some `rows` of unknowns of `v`, a pack at a time, to `make_row(j, k)(i)`.
template <class MakeRow>
void assign_rows(const Box& rows, Field& v, MakeRow&& make_row) {
  if (rows.is_empty()) return;
  const PackRange packs(rows.begin[0], rows.end[0]);
  for_each_row(rows, [&](Index j, Index k) {
    auto value = make_row(j, k);
    double* out = v.row(j, k);
    packs.for_each([&](Index i, const Mask& is_unknown) {
      store(out + i, select(is_unknown, value(i), Pack(0)));
    });
  });
}

/// v = m u on some `rows` of unknowns, which may be in place.
inline void weigh_rows(const Coefficient& mass, const Box& rows, const Field& u, Field& v) {
  if (&u == &v && mass.varies() == Varies{} && mass[{}] == 1) return;
  assign_rows(rows, v, [&](Index j, Index k) {
    return [m = mass.row(j, k), x = u.row(j, k)](Index i) { return m(i) * load(x + i); };
  });
}

}  // namespace courant
