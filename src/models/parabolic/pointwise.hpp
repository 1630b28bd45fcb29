// Arithmetic on coefficients, point by point. All of it is local to the rank.
#pragma once

#include "grid/field.hpp"
#include "linear/coefficient.hpp"

namespace courant {

/// Gives `coefficient` a value of its own at each of the `unknowns`.
void widen(Coefficient& coefficient, const Layout& layout, const Box& unknowns);

/// values += slope·(u − base)/tau, which a `slope` of the capacity adds to a step's Jacobian.
void add_capacity_slope(Coefficient& values, const Coefficient& slope, const Field& u,
                        const Field& base, double tau, const Box& unknowns);

/// y += factor·c·x, for vectors.
void add_product(Field& y, double factor, const Coefficient& c, const Field& x);

}  // namespace courant
