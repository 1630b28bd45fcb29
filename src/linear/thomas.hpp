#pragma once

#include "linear/stencil.hpp"

namespace courant {

/// Thomas's elimination on the pieces of a LineSolver's lines that lie in this block, with zero
/// beyond their ends. With m the inverse pivots, it runs
///
///     y_p = m_p b_p + m_p weight·lower_p y_below,  then  x_p = y_p + m_p weight·upper_p x_above.
class Thomas {
 public:
  Thomas(const Stencil& a, int axis, double weight, const Coefficient& diagonal);

  /// Replaces b by x on the `lines`, a box of unknowns that holds them whole. A pack of lines along
  /// x leaves memory idle, so meanwhile it fetches as many rows from `upcoming`, if that is given.
  void solve(Field& vector, const Box& lines, const double* upcoming = nullptr) const;
  /// The same on one line along x.
  void solve_row(Field& vector, Index j, Index k) const;

  /// The two halves of `solve`, for lines along y or z in one plane. Elimination may take the
  /// plane's rows a few at a time, in order.
  void eliminate(Field& vector, const Box& slab) const;
  void substitute(Field& vector, const Box& slab) const;

  /// The solution for b = 0 with 1 beyond one end of every piece.
  Coefficient spike(bool from_above) const;

  const Coefficient& scale() const { return scale_; }
  double below_gain(const Index3& point) const { return weight_ * lower_[point] * scale_[point]; }
  double above_gain(const Index3& point) const { return weight_ * upper_[point] * scale_[point]; }

 private:
  struct Row;

  Row row(Index j, Index k) const;
  template <bool is_level>
  void eliminate_rows(Field& vector, const Box& slab) const;
  template <bool is_level>
  void substitute_rows(Field& vector, const Box& slab) const;
  void tabulate_gains();
  template <bool is_shared>
  void solve_bundle(Field& vector, Index j, Index k, const double* upcoming) const;

  const Coefficient& lower_;
  const Coefficient& upper_;
  int axis_;
  double weight_;
  Index3 count_;
  Box unknowns_;
  Coefficient scale_;  ///< m, and zero outside the unknowns
  /// Of lines along x that all have the same factors: the gains from below and from above.
  std::array<std::vector<double>, 2> shared_gains_;
};

/// A pivot of zero, as a singular line ends with, sets its unknown to zero.
inline double inverse_pivot(double pivot) { return pivot != 0 ? 1 / pivot : 0; }

}  // namespace courant
