#pragma once

#include <span>

#include "linear/iteration.hpp"
#include "linear/solver.hpp"

namespace courant {

struct SparseSettings {
  /// Factors the matrix, with pivoting, rather than iterating with GMRES and incomplete factors.
  bool is_direct = true;
  double tolerance = 1e-10;
  Index max_iterations = 1000;
};

/// Linear equations that are no `Stencil`: they may reach further, couple several unknowns at each
/// point, and have no dominant diagonal. Each component is solved for in its own scale, so that the
/// tolerance holds for all of them, whatever their units.
class SparseSystem {
 public:
  /// Each point's equations involve at most `couplings` points, none more than `reach` away along
  /// one axis. `block` must outlive it, and `use_petsc` must have been called. Collective.
  SparseSystem(const Block& block, int components, Index reach, int couplings,
               const SparseSettings& settings);

  /// Begins a new matrix, to which the same pairs of points must be added as to the last.
  void clear();
  /// Adds `weights`, row by row, of the unknowns at `other` to the equations of an owned `point`.
  void add(const Index3& point, const Index3& other, std::span<const double> weights);

  /// `values` holds the components of each owned point in turn: the right side, and then the
  /// solution. Where GMRES makes no headway, it turns to the direct method for good. Collective.
  SolveReport solve(std::span<double> values);

  bool is_direct() const { return settings_.is_direct; }
  void turn_direct();
  std::string description() const;

 private:
  /// Chooses the scales for this right side, and applies them to the matrix.
  void rescale(std::span<const double> right_side);
  SolveReport attempt(double size);

  const Block& block_;
  SparseSettings settings_;
  Field numbers_;  ///< of the points among all ranks', ghosts included
  Owned<Mat> matrix_;
  Owned<Vec> right_;
  Owned<Vec> solution_;
  Owned<Vec> residual_;
  std::optional<GoalKsp> ksp_;
  bool is_assembled_ = false;
  bool is_banded_ = false;  ///< whether the direct method is `Assembled::banded`
  std::vector<double>
      couplings_;               ///< Σ|A| for each pair of components; of all ranks once assembled
  std::vector<double> scales_;  ///< the matrix is S⁻¹ A S, with these as S
};

}  // namespace courant
