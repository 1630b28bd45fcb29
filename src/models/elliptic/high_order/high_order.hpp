// The elliptic schemes of fourth and sixth order, as rows of the catalogue read them. Each refuses
// a problem on which it would not have its order.
#pragma once

#include "models/elliptic/scheme.hpp"

namespace courant {

EllipticScheme compact4(const Entry& table, const Scope& scope, const Grid& grid, Terms& terms);
EllipticScheme compact6(const Entry& table, const Scope& scope, const Grid& grid, Terms& terms);
EllipticScheme kreiss(const Entry& table, const Scope& scope, const Grid& grid, Terms& terms);

}  // namespace courant
