#pragma once

#include <vector>

#include "linear/multigrid/hierarchy.hpp"

namespace courant {

/// Goes through a hierarchy without PETSc. Collective.
class MultigridCycles {
 public:
  /// `hierarchy` must outlive it.
  explicit MultigridCycles(Hierarchy& hierarchy);

  /// The correction that the level above would take from this one: from x = 0, one V-cycle or two
  /// W-cycles.
  void correct(const Field& b, Field& x) { correct(0, b, x); }
  /// Full multigrid, from x = 0. Without `right_side`, the coarse grids get `b` restricted.
  void full_pass(const Field& b, Field& x, const MakeRightSide& right_side) {
    full_pass(0, b, x, right_side);
  }

 private:
  struct Vectors {
    Field b;
    Field x;
  };

  void correct(std::size_t depth, const Field& b, Field& x);
  void full_pass(std::size_t depth, const Field& b, Field& x, const MakeRightSide& right_side);
  void cycle(std::size_t depth, const Field& b, Field& x);

  Hierarchy& hierarchy_;
  std::vector<Vectors> coarse_;
};

}  // namespace courant
