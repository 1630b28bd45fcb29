#pragma once

#include "linear/solver.hpp"

namespace courant {

/// Wraps a `Rediscretization::stencil` that samples this rank's part of some fields of the finest
/// grid. It cannot serve another rank's points, so multigrid leaves its levels on all ranks.
struct RankLocalStencil {
  Stencil operator()(const Block& block, const Field* state) const { return make(block, state); }

  decltype(Rediscretization::stencil) make;
};

inline bool is_rank_local(const Rediscretization& problem) {
  return problem.stencil.target<RankLocalStencil>() != nullptr;
}

}  // namespace courant
