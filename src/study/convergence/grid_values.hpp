#pragma once

#include <vector>

#include "grid/block.hpp"
#include "study/patch.hpp"

namespace courant {

/// This rank's share of a solution, without the model that made it.
struct GridValues {
  void read(std::size_t field, const Box& box, double* out) const { fields[field].read(box, out); }

  Block block;
  /// In the order of `Problem::fields`, each over the block's own box.
  std::vector<Patch> fields;
};

}  // namespace courant
