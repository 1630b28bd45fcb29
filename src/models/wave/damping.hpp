#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "models/diffusion/discretization.hpp"

namespace courant {

/// The coefficient d of u_t that absorbing sides, ∂u/∂n = −u_t/c, give the points beside them.
/// It is the right side of the problem that has ∂u/∂n = 1/c there and no other data, and so suits
/// any grid, part of a side or region that the operator does. Collective.
class Damping {
 public:
  struct Point {
    Index3 at;
    double value;
  };

  /// `absorption` is that problem, if any side absorbs. `block` must outlive the object.
  Damping(const Block& block, const std::optional<Terms>& absorption);

  bool exists() const { return sides_ != nullptr; }
  /// Wherever d is not zero. Valid until the next call.
  const std::vector<Point>& points(double time);
  /// The same on a `coarse` block, for multigrid.
  std::vector<Point> points_on(const Block& coarse, double time) const;

 private:
  std::unique_ptr<Discretization> sides_;
  std::vector<Point> points_;
  bool is_stale_;
};

}  // namespace courant
