#pragma once

#include "grid/halo.hpp"
#include "linear/stencil.hpp"
#include "models/diffusion/nodes.hpp"
#include "models/model.hpp"

namespace courant {

/// Σ_d K_d u_dd + s − m u_t to fourth order in space, for constant K on a uniform box of nodes.
/// With B_d = 1 + δ_d²/12, Padé's relation is B_d u_dd = δ_d²u/h_d², and so the whole is
///
///     (Π_d B_d)(s − m u_t) + Σ_d (Π_{e≠d} B_e) K_d δ_d²u/h_d².
///
/// The differences mirror about a side with a slope rule, and a closure adds what that misses.
/// Fields have a value at every node, and their ghosts get changed. Collective.
class HermiteOperator {
 public:
  static constexpr double arrays = 5;

  /// `block` must outlive it.
  HermiteOperator(const Block& block, const Terms& terms, const Layout& layout);

  /// Takes the formulas in the middle of `step`, but the source as the mean of its two levels.
  void set(const Step& step);
  /// Sets `out` at every node; only the rows of unknowns mean anything. Without data, the source
  /// and the values of the slope rules count as zero.
  void evaluate(Field& u, const Field& rate, bool with_data, Field& out);
  /// In 1D: the operator that takes x to minus that, for u = x and u_t = x/tau without data.
  Stencil line(const Box& unknowns, double tau);

 private:
  /// On its side, K δ²u/h² becomes  damping·(that) − by_value·u + by_rate·u_t + given.
  struct Closure {
    Side side;
    NodeValues damping;
    NodeValues by_value;
    NodeValues by_rate;
    NodeValues given;
  };

  static Closure closure_on(const Block& block, const Terms& terms, Side side);

  void fill_ghosts(Field& values, int axis);
  /// out = own·values + factor·δ²values
  void difference(Field& values, int axis, double own, double factor, Field& out);
  /// Applies B.
  void average(Field& values, int axis);

  const Block& block_;
  Halo halo_;
  std::array<double, 3> couplings_{};  ///< K/h²
  NodeValues capacity_;
  NodeValues source_;
  std::vector<Closure> closures_;
  Field mean_source_;
  Field curvature_;
  Field work_;
};

}  // namespace courant
