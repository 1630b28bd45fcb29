#pragma once

#include <vector>

#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/formula/formula_law.hpp"

namespace courant {

/// Rows that hold A = R Λ L at each entry of a pencil.
struct WaveRows {
  /// In 2m² rows of `vectors`.
  static WaveRows in(Rows speeds, Rows vectors, int size) {
    return {speeds, vectors, {vectors[size * size]}};
  }

  Rows speeds;
  Rows right;
  Rows left;
};

/// The waves of a system written as formulas, along a pencil.
class SystemWaves {
 public:
  SystemWaves(const Grid& grid, const WrittenLaw& law);

  /// Whether no Jacobian depends on the fields.
  bool is_linear() const { return is_linear_; }
  /// Whether the Jacobian along `axis` is the same everywhere and always.
  bool is_constant(int axis) const { return axes_[axis].constant.size() > 0; }
  /// Where the waves along `axis` are to be found: in `space`, unless they are constant.
  WaveRows rows(int axis, const WaveRows& space) const;

  /// As the methods of `Eigensolver`, for the Jacobian at `states`.
  void find_speeds(const Pencil& pencil, Rows states, Span span, At place, Rows speeds) const;
  bool mark_unreal(const Pencil& pencil, Rows states, Span cells, double* marks) const;
  WaveRows decompose_cells(const Pencil& pencil, Span cells, const WaveRows& space) const;

  /// Davis (1988): the outermost speeds in the two cells beside each face.
  void bound_speeds(const Pencil& pencil, Span faces, double* slowest, double* fastest) const;
  /// Decomposes Roe's matrix at `faces`.
  WaveRows decompose_jumps(const Pencil& pencil, Rows left, Rows right, Span faces,
                           const WaveRows& space) const;

  /// The entries of the pencil's own cells that are not hyperbolic. Uses up `space`.
  std::vector<Index> find_defects(const Pencil& pencil, const WaveRows& space) const;
  /// The Jacobian in the cell at `entry`.
  std::vector<double> jacobian_at(const Pencil& pencil, Index entry) const;

 private:
  struct Along {
    Eigensolver solver;
    std::vector<int> speed_entries;  ///< those of the Jacobian that affect its speeds
    Buffer constant;                 ///< the rows of the speeds and vectors, if they are
  };

  static std::vector<Along> prepare_axes(const Grid& grid, const WrittenLaw& law);
  /// The entries that affect the speeds, in rows that start at the first pack of `span`.
  MatrixRows evaluate_blocks(const Pencil& pencil, Rows states, Span span, At place) const;
  /// Sets `keeps` to 0 where the speeds of `matrix` are not real and distinct.
  void require_distinct(const Eigensolver& solver, Rows matrix, Span span, Rows speeds,
                        double* keeps) const;

  int size_;
  bool is_linear_;
  mutable std::vector<Along> axes_;
  PencilFormulas blocks_;
  PencilFormulas jacobian_;
  PencilFormulas mean_jacobian_;
  PencilFormulas roe_matrix_;
  mutable std::vector<const double*> entries_;
  mutable Buffer matrices_;  ///< two, and one more row
};

}  // namespace courant
