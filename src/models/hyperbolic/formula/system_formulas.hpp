// What follows in symbols from a system's flux.
#pragma once

#include "models/hyperbolic/formula/formula_law.hpp"

namespace courant {

/// The greatest magnitude of an eigenvalue of `matrix`; with more than two coupled fields, a close
/// bound on it from above.
Expr spectral_radius(const std::vector<Expr>& matrix, int size);

/// The fields at whose zero the Jacobian is singular, as it is at that of a depth or a density.
std::vector<int> divisor_fields(const WrittenLaw& law);

/// The Jacobian at the mean of the states `law.fields` and `second_names`.
std::vector<Expr> mean_jacobian(const WrittenLaw& law, int axis);

/// A matrix between those states with Δf = A Δq (Roe 1981), and the zeros of the Jacobian.
std::vector<Expr> roe_matrix(const WrittenLaw& law, int axis);

}  // namespace courant
