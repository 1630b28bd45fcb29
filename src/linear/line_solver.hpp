#pragma once

#include <memory>

#include "linear/stencil.hpp"

namespace courant {

class Thomas;

/// Solves, on every line of unknowns along one axis,
///
///     diagonal_p x_p + weight·[lower_p (x_p − x_below) + upper_p (x_p − x_above)] = b_p
///
/// with the stencil's couplings along that axis. Lines are solved side by side, are cyclic on a
/// periodic axis, and are partitioned across ranks without gathering or transposing the grid.
/// There is no pivoting. A singular line with a compatible right side gets one of its solutions.
class LineSolver {
 public:
  /// Factors the lines. `a` must outlive the solver. Collective.
  LineSolver(const Stencil& a, int axis, double weight, const Coefficient& diagonal);
  LineSolver(LineSolver&&) noexcept;
  LineSolver& operator=(LineSolver&&) noexcept;
  ~LineSolver();

  /// Replaces the vector b by x. Collective.
  void solve(Field& vector);
  /// Whether the lines end within the block, and so can be solved a few at a time.
  bool is_local() const;
  /// The solver of the lines' pieces in this block: all that is needed if it `is_local`.
  const Thomas& pieces() const;
  /// Solves one line of unknowns along x. Collective among the ranks that share it.
  void solve_row(Field& vector, Index j, Index k);

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

/// The diagonal of A less the part of `axis`: with it, a LineSolver inverts A's line blocks.
Coefficient diagonal_across(const Stencil& a, int axis);

}  // namespace courant
