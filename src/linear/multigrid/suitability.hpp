#pragma once

#include "linear/profile.hpp"
#include "linear/solver.hpp"

namespace courant {

/// `asked`, unless that leaves the choice open.
Smoother choose_smoother(const Stencil& a, const Profile& profile, Smoother asked);

/// Whether geometric multigrid can be expected to converge quickly.
bool suits_geometric(const Stencil& a, const Profile& profile);

}  // namespace courant
