#pragma once

#include <array>

#include "linear/multigrid/axis_transfer.hpp"
#include "linear/multigrid/row_map.hpp"

namespace courant {

using MakeLinks = Links (*)(const Stencil& fine, const Stencil& coarse, int axis);

/// From coarse vectors to fine ones. Collective.
class Interpolation {
 public:
  Interpolation(const Stencil& fine, const Stencil& coarse, MakeLinks make_links);

  /// fine += P coarse
  void add(const Field& coarse, Field& fine);

 private:
  void interpolate_row(const Field& coarse, Index j, const Link& along_z, double* row);

  const Stencil& fine_;
  const Stencil& coarse_;
  std::array<Links, 3> links_;
  RowMap along_x_;  ///< from coarse point −1 on
  Buffer coarse_row_;
  std::array<Buffer, 2> rows_;  ///< two coarse rows, at the fine points along x and z
};

/// From fine vectors to coarse ones. Each rank hands out its own points' shares, so the fine vector
/// needs no ghosts and need not even be stored. Collective.
class Restriction {
 public:
  Restriction(const Stencil& fine, const Stencil& coarse, MakeLinks make_links, double factor);

  void apply(const Field& fine, Field& coarse);
  /// The same for b − A x, in one pass. Returns the sum of its squares on this rank.
  double apply_to_residual(const Field& b, const Field& x, Field& coarse);

 private:
  /// `make_values(j, k)` gives a function from i to a pack of fine values. Returns the sum of
  /// their squares.
  template <class MakeValues>
  double collect(Field& coarse, MakeValues&& make_values);
  /// Hands out the first of `rows_`, which is complete, and moves the second into its place.
  void flush(Index j, const Link& along_z, Field& coarse);

  const Stencil& fine_;
  const Stencil& coarse_;
  std::array<Links, 3> links_;
  RowMap along_x_;  ///< to coarse point −1 on
  Buffer coarse_row_;
  std::array<Buffer, 2> rows_;
  Halo halo_;
};

}  // namespace courant
