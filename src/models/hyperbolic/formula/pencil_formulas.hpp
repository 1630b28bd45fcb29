#pragma once

#include <functional>
#include <initializer_list>
#include <vector>

#include "formula/program.hpp"
#include "models/hyperbolic/law.hpp"

namespace courant {

/// The coordinates of a pencil's `entry`. Periodic axes wrap around, so that both ends agree.
Position position_of(const Pencil& pencil, Index entry, At place);

/// Formulas of some variables, the coordinates and `t`, evaluated over a span of a pencil.
class PencilFormulas {
 public:
  /// One formula's values, valid until the next evaluation.
  struct Values {
    Pack operator()(Index entry) const { return load(data + (entry - first)); }
    double at(Index entry) const { return data[entry - first]; }

    const double* data;
    Index first;
  };

  /// All the formulas' values.
  struct Results {
    Values operator[](std::size_t formula) const { return {program->output(formula), first}; }

    const Program* program;
    Index first;
  };

  /// `formulas(axis)` are those that a pencil along `axis` evaluates.
  PencilFormulas(const Grid& grid, const Names& variables,
                 const std::function<std::vector<Expr>(int axis)>& formulas);

  /// Evaluates on the packs that overlap `span`, at `pencil.time`. Each of `inputs` holds the next
  /// `pencil.components` of the variables.
  Results evaluate(const Pencil& pencil, std::initializer_list<Rows> inputs, Span span,
                   At place) const;
  /// The same, into a row of `out` for each formula. `out` may be one of the inputs.
  void evaluate(const Pencil& pencil, std::initializer_list<Rows> inputs, Rows out, Span span,
                At place) const;

 private:
  struct Along {
    Program program;
    std::size_t formulas;
    std::array<bool, 3> uses_coordinate;
  };

  /// The positions along an axis of a block's points, from `first` on, and of the faces above them.
  struct Line {
    Index first = 0;
    std::vector<double> cells;
    std::vector<double> faces;
  };

  /// Points at the block's first point along `axis`.
  const double* positions_along(const Block& block, int axis, At place) const;
  void set_positions(const Pencil& pencil, Span span, At place) const;

  // Scratch: no result depends on an earlier evaluation.
  mutable std::vector<Along> axes_;
  mutable std::array<Line, 3> lines_;
  mutable Buffer positions_{2 * Rows::pitch};
};

}  // namespace courant
