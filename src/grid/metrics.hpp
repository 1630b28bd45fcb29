// The geometry of a mapped grid. A cell is the bilinear or trilinear image of its corners.
#pragma once

#include <array>
#include <vector>

#include "grid/block.hpp"
#include "grid/field.hpp"

namespace courant {

class Metrics {
 public:
  /// Ghosts repeat the cells across a periodic end, and take the values of their mirror images
  /// beyond any other. Local to the rank; throws a bad-input Error if the mapping folds.
  Metrics(const Block& block, Index ghosts);

  /// One component of the area vector of each cell's upper face along `axis`. It points toward the
  /// next cell, and a cell's outward vectors sum to zero.
  const Field& face(int axis, int component) const { return faces_[axis][component]; }
  const Field& volume() const { return volume_; }

 private:
  std::array<std::vector<Field>, 3> faces_;
  Field volume_;
};

/// Throws a bad-input Error if the mapping folds in an even sample of at most 10⁴ cells, which
/// includes the first and the last along each axis.
void require_unfolded_sample(const Grid& grid);

/// The volumes of the block's cells on one row.
std::vector<double> mapped_volumes(const Block& block, Index j, Index k);

}  // namespace courant
