#pragma once

#include <memory>

#include "linear/iteration.hpp"

namespace courant {

/// The least share of a row's diagonal that its couplings to other unknowns leave over. It is near
/// 1 in a short time step, and 0 in Poisson's equation. Collective.
double least_dominance(const Stencil& a);

/// Red-black sweeps alone. With enough `dominance` they converge as fast as multigrid, and they
/// need no set-up. An iteration is eight sweeps, about the work of one cycle.
std::unique_ptr<Iteration> make_dominant_relaxation(const Stencil& a, double dominance);

}  // namespace courant
