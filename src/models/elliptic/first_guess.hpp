#pragma once

#include "models/diffusion/solver_input.hpp"
#include "models/elliptic/equations.hpp"

namespace courant {

/// Makes the vector `u` a start for a nonlinear solver. Unless the case has given it, it is zero
/// and may be replaced. Collective; throws a bad-input Error if no solve can set out from it.
void prepare_first_guess(EllipticEquations& equations, const SolverChoice& solver, bool is_given,
                         Field& u, Names& warnings);

}  // namespace courant
