#pragma once

#include <functional>

#include "linear/profile.hpp"
#include "linear/solver.hpp"

namespace courant {

/// Improves x by `sweeps` sweeps. Collective.
using Relaxation = std::function<void(const Field& b, Field& x, int sweeps)>;

/// `a`, whose `profile` it is, must outlive it. Collective.
Relaxation make_relaxation(const Stencil& a, const Profile& profile,
                           const MultigridSettings& settings);

/// Gauss–Seidel on the points whose global indices have an even sum, then on the others.
void relax_red_black(const Stencil& a, const Field& b, Field& x, int sweeps, double omega);

}  // namespace courant
