#pragma once

#include <string>

#include "run/case.hpp"

namespace courant {

/// How a case is shared among ranks. Sizes in bytes are doubles, which no grid can overflow.
struct RunPlan {
  RankGrid ranks{1, 1, 1};
  Index3 largest_block{1, 1, 1};  ///< points per axis
  double bytes_per_rank = 0;      ///< of the arrays on the largest block
  double bytes = 0;               ///< on all ranks
};

/// Allocates nothing. Throws a bad-input Error that says what would work, if the grid cannot be
/// shared among `ranks` or not as `grid.ranks` asks.
RunPlan plan_run(const Case& setup, int ranks);

/// "128 x 64", from the first `dimensions` of `counts`.
std::string format_shape(const Index3& counts, int dimensions);
std::string format_shape(const RankGrid& ranks, int dimensions);
/// The same for the cells of a grid.
std::string format_cells(const Grid& grid);

}  // namespace courant
