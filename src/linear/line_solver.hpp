#pragma once

#include <memory>

#include "linear/stencil.hpp"

namespace courant {

/// Solves, on every line of unknowns along one axis,
///
///     diagonal_p x_p + weight·[lower_p (x_p − x_below) + upper_p (x_p − x_above)] = b_p
///
/// with the stencil's couplings along that axis. Lines are solved side by side, are cyclic on a
/// periodic axis, and are partitioned across ranks without gathering or transposing the grid.
class LineSolver {
 public:
  /// Factors the lines. `a` must outlive the solver. Collective.
  LineSolver(const Stencil& a, int axis, double weight, const Coefficient& diagonal);
  LineSolver(LineSolver&&) noexcept;
  ~LineSolver();

  /// Replaces the vector b by x. Collective.
  void solve(Field& vector);

 private:
  class Factors;
  std::unique_ptr<Factors> factors_;
};

/// The diagonal of A less the part of `axis`: with it, a LineSolver inverts A's line blocks.
Coefficient diagonal_across(const Stencil& a, int axis);

}  // namespace courant
