#pragma once

#include "grid/block.hpp"
#include "models/model.hpp"

namespace courant {

/// The extrema of ψ off the sides, at most the hundred of largest |ψ|, in that order. Both fields
/// need their ghosts, corners included. Collective, and the same on every rank.
std::vector<Vortex> find_vortices(const Block& block, const Field& psi, const Field& omega);

}  // namespace courant
