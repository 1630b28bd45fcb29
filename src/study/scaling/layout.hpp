#pragma once

#include <optional>

#include "grid/decomposition.hpp"
#include "models/problem.hpp"

namespace courant {

/// A strong study keeps the whole grid the same, and a weak one each rank's part.
enum class ScalingKind { strong, weak };

/// How a point of a scaling study is shared among its ranks.
struct ScalingLayout {
  int ranks = 1;
  RankGrid rank_grid{1, 1, 1};
  Index3 cells{1, 1, 1};  ///< of the whole grid
  double block_cells = 1;
  /// The most faces that a block shares with other ranks, and the cells on them.
  int faces = 0;
  double face_cells = 0;
};

/// Whether a weak study can lengthen the domain along `axis`, keeping its spacing.
bool can_lengthen(const Grid& grid, int axis);

/// Nothing if the grid is too small for `ranks`. In a weak study `problem` is one rank's part, and
/// needs an axis that can be lengthened.
std::optional<ScalingLayout> lay_out_scaling(const Problem& problem, ScalingKind kind, int ranks);

}  // namespace courant
