#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "grid/field.hpp"
#include "grid/halo.hpp"
#include "linear/coefficient.hpp"

namespace courant {

/// The operator A = Ax + Ay + Az + reaction, tridiagonal along each axis, with the sides folded in:
///
///     (A u)_p = Σ_axes [lower_p (u_p − u_below) + upper_p (u_p − u_above)] + reaction_p u_p
///
/// Rows are per unit volume, so diffusion is symmetric in the weights `Grid::volume`.
///
/// A *vector* is a Field of `layout` that is zero outside `unknowns`, ghosts and padding included;
/// every function of this layer takes them so and leaves them so. Data on the sides belong to the
/// right side, so a coupling to a point that is not an unknown is a coupling to zero: that is how a
/// Dirichlet or Robin side shows here, while an insulated one has no coupling.
struct Stencil {
  /// All zero, with every point an unknown. `owner` must outlive it.
  explicit Stencil(const Block& owner)
      : block(&owner), layout(owner.count(), owner.dimensions(), 1), unknowns(owner.box()) {}

  int dimensions() const { return block->dimensions(); }
  double diagonal(const Index3& point) const;
  Field make_vector() const { return Field(layout); }

  const Block* block;
  Layout layout;
  /// The block less any side that is all Dirichlet nodes. Coefficients outside it are ignored.
  Box unknowns;
  std::array<Coefficient, 3> lower;
  std::array<Coefficient, 3> upper;
  Coefficient reaction;

  /// 1 at points inside `unknowns` that are no unknowns either: outside a region, or on the
  /// Dirichlet part of a side. Their rows have only a reaction, of the size of a usual diagonal,
  /// and a right side of zero.
  Coefficient fixed;
  /// By `Side::number`, how nearly a smooth error vanishes on a side of a cell-centred grid, as a
  /// share of its value in the nearest cell: 1 for Dirichlet data, 0 for Neumann data.
  std::array<double, 6> hold{};

  // These are the same on every rank.
  bool has_fixed_points = false;
  bool is_symmetric = true;  ///< in the weights
  bool is_singular = false;  ///< A·1 = 0
};

/// Has the ghosts of a vector filled while it lives. Collective.
class FilledGhosts {
 public:
  FilledGhosts(const Block& block, const Field& vector, bool with_corners = false);
  ~FilledGhosts();
  FilledGhosts(const FilledGhosts&) = delete;
  FilledGhosts& operator=(const FilledGhosts&) = delete;

  /// Fills them again, after the vector has changed.
  void refresh();

 private:
  const Block& block_;
  Halo halo_;
  Field view_;
  bool with_corners_;
};

// All collective.

/// y = A x
void apply(const Stencil& a, const Field& x, Field& y);
/// r = b − A x
void residual(const Stencil& a, const Field& b, const Field& x, Field& r);
/// The same, but zero wherever it is within the rounding error of computing it. Returns the 2-norms
/// of the true residual and of what is left; a solve is over when the latter is small enough.
struct ResidualNorms {
  double whole;
  double significant;
};
ResidualNorms significant_residual(const Stencil& a, const Field& b, const Field& x, Field& r);
/// The norms alone.
ResidualNorms residual_norms(const Stencil& a, const Field& b, const Field& x);

/// The 2-norm of a vector, without overflow or underflow at scales of 1e±100.
double norm(const Block& block, const Field& x);
/// y += factor·x; local to the rank.
void add_scaled(Field& y, double factor, const Field& x);
/// Each point's volume.
Coefficient point_volumes(const Block& block);
/// The same as a factor for each axis, which takes no array of the block's size.
std::array<std::vector<double>, 3> axis_volumes(const Block& block);

}  // namespace courant
