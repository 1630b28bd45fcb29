#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "linear/iteration.hpp"
#include "linear/multigrid/smoothers.hpp"
#include "linear/multigrid/transfer.hpp"

namespace courant {

class GatheredLevel;

using MakeRightSide = decltype(Rediscretization::right_side);

/// The grids of a multigrid cycle, each with the problem discretised anew. The coarsest that these
/// ranks can share is solved by PETSc, or moves to fewer ranks and is coarsened further.
/// Collective.
class Hierarchy {
 public:
  /// A level above the coarsest, with its way to the next.
  struct Level {
    const Stencil& a;
    const Stencil& coarse;
    Relaxation relax;
    Restriction restriction;
    Interpolation interpolation;
  };

  /// `fine` must outlive it. It `is_gathered` if it is a coarse level of another hierarchy.
  Hierarchy(const Stencil& fine, const Rediscretization& problem, const MultigridSettings& settings,
            bool is_gathered = false);
  ~Hierarchy();

  const MultigridSettings& settings() const { return settings_; }
  /// The finest comes first.
  std::deque<Level>& levels() { return levels_; }
  const Stencil& finest() const { return finest_; }
  const Stencil& coarsest() const { return stencils_.empty() ? finest_ : stencils_.back(); }
  /// The number of grids, with those on fewer ranks.
  std::size_t depth() const;

  /// For a correction.
  void solve_coarsest(const Field& b, Field& x);
  /// To the accuracy of its grid, for the start of full multigrid.
  void start_coarsest(const Field& b, Field& x, const MakeRightSide& right_side);

  /// "V(2,2) cycles on 8 levels, red-black smoothing"
  std::string description() const;

 private:
  void add_level(const Stencil& a, const Stencil& coarse, const Profile& profile);

  const Stencil& finest_;
  MultigridSettings settings_;
  std::deque<Block> blocks_;
  std::deque<Stencil> stencils_;
  std::deque<Level> levels_;
  // It has one of these two.
  std::unique_ptr<Iteration> coarsest_solver_;
  std::unique_ptr<GatheredLevel> gathered_;
  bool is_semi_coarsened_ = false;
};

}  // namespace courant
