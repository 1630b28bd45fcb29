#pragma once

#include <array>
#include <span>
#include <vector>

#include "grid/block.hpp"
#include "grid/field.hpp"

namespace courant {

/// A halo exchange along one axis in two phases, with work in between. Several may be under way at
/// once, if neighbours start them in the same order. Collective.
class HaloTransfer {
 public:
  explicit HaloTransfer(const Block& block) : block_(block) {}

  /// Sends what `across` cuts out of the two faces across `axis`. The owned values may then change.
  void start(std::span<Field> fields, int axis, const Box& across);
  /// Must follow each `start`. Waits for the messages, and fills the ghosts.
  void finish();
  /// Sets those ghosts to zero.
  void clear();

 private:
  const Block& block_;
  std::span<Field> fields_;
  int axis_ = 0;
  Box across_;
  std::array<std::vector<double>, 2> outgoing_;
  std::array<std::vector<double>, 2> incoming_;
  std::vector<MPI_Request> requests_;
};

}  // namespace courant
