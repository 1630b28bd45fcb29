#pragma once

#include <array>
#include <span>
#include <vector>

#include "grid/block.hpp"
#include "grid/field.hpp"

namespace courant {

/// Fills ghost layers from the neighbouring blocks, and across periodic ends. Ghosts beyond any
/// other boundary of the domain are left alone. Along an axis that is split, no block may be
/// thinner than the ghost layers. Collective.
class Halo {
 public:
  explicit Halo(const Block& block) : block_(block) {}

  /// All the ghost layers of `fields`, which share a layout, beyond the two faces across `axis`.
  void exchange(std::span<Field> fields, int axis);
  /// The same for every axis; edges and corners are not filled.
  void exchange(std::span<Field> fields);

 private:
  void exchange_with_neighbours(std::span<Field> fields, int axis);

  const Block& block_;
  std::array<std::vector<double>, 2> outgoing_;
  std::array<std::vector<double>, 2> incoming_;
};

}  // namespace courant
