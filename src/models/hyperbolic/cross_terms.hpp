#pragma once

#include <vector>

#include "models/hyperbolic/ghost_cells.hpp"
#include "models/hyperbolic/source.hpp"

namespace courant {

/// What a pencil cannot see of the Taylor series in time: the change that the other axes and the
/// source make in half a step, ½dt(s − Σ ∂f/∂x), by central differences.
///
/// For each axis the state is advanced by that much and given its ghosts as if by a split step, so
/// no corner ghosts are needed.
class CrossTerms {
 public:
  /// Which of the pencil's `spare` rows receive the advanced state.
  static constexpr std::size_t spare = Pencil::spare_count - 1;

  /// `source` is null if there is none.
  CrossTerms(const Law& law, Pencil& pencil, GhostCells& ghost_cells, Source* source,
             const Layout& layout);

  /// Fills the ghosts of `state`, and advances it for each axis. Collective.
  void prepare(std::span<Field> state, const Step& step);

  /// Loads the state advanced for the pencil's axis. It spoils `primitive`, so it comes first.
  void load_advanced();

  /// The state half a step later by every term, at which to take the source.
  std::span<const Field> midpoint() const { return advanced_.back(); }

 private:
  /// Adds ½dt·∂f/∂x along `axis` to every state but that axis's own.
  void add_differences(std::span<const Field> state, int axis, double dt);
  /// Turns those sums into the advanced states.
  void advance(std::span<const Field> state, const Step& step);

  const Law& law_;
  Pencil& pencil_;
  GhostCells& ghost_cells_;
  Source* source_;
  std::vector<std::vector<Field>> advanced_;  ///< one per axis, then with a source the midpoint
};

}  // namespace courant
