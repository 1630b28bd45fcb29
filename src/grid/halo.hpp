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
  /// Edges and corners too.
  void exchange_with_corners(std::span<Field> fields);
  /// The transpose of that, for one ghost layer: adds each ghost to its owner and clears it.
  void accumulate(Field& field);

 private:
  /// The layers that `across` cuts out of the two faces.
  void exchange(std::span<Field> fields, int axis, const Box& across);
  /// Sends `outgoing_` and fills `incoming_`, with `size` values for each neighbour along `axis`.
  void swap_messages(int axis, Index size);

  const Block& block_;
  std::array<std::vector<double>, 2> outgoing_;
  std::array<std::vector<double>, 2> incoming_;
};

}  // namespace courant
