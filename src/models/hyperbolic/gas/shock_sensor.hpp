#pragma once

#include "models/hyperbolic/ghost_cells.hpp"

namespace courant {

/// Finds the cells of a gas whose pressure differs by more than half from a neighbour's. A sweep
/// along a shock's front needs to know them (Quirk 1994), and cannot see them from its own line.
class ShockSensor {
 public:
  static constexpr int arrays = 2;

  /// For states with this many layers of ghosts.
  ShockSensor(const Block& block, Index ghosts);

  /// Looks at `state`, once for all the sweeps of the step from `time`. Collective.
  void sense(std::span<Field> state, GhostCells& ghost_cells, double time);

  /// Sets `pencil.marks[0]` to 1 at the `faces` of cells that saw a jump along another axis than
  /// the pencil's, and to 0 at the others.
  void mark_faces(const Pencil& pencil, Span faces) const;

 private:
  void find_internal_energy(std::span<const Field> state);
  void find_jumps();
  void mirror_jumps(int axis);

  const Block& block_;
  Halo halo_;
  Field energy_;  ///< internal, per volume, and so in proportion to the pressure
  Field jumps_;   ///< the sum of 2^axis over the axes with a jump
};

}  // namespace courant
