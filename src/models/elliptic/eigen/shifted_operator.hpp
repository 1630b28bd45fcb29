#pragma once

#include "linear/assembly.hpp"
#include "models/elliptic/eigen/shift.hpp"
#include "models/elliptic/scheme.hpp"
#include "models/model.hpp"

namespace courant {

/// An eigenvalue problem in the form S x = μ M x, where x = √volume·u, μ is that of a `Shift`, and
/// M is how the scheme weighs a source. Everything is collective.
class ShiftedOperator {
 public:
  /// `block` must outlive it, and `use_petsc` must have been called.
  ShiftedOperator(const Block& block, const Terms& terms, const EllipticScheme& scheme,
                  const SolverSettings& settings);

  const Block& block() const { return *stencil_.block; }
  const Discretization& discretization() const { return shifted_; }
  const SolverSettings& settings() const { return settings_; }
  /// The work of the solves so far.
  const SolverTally& tally() const { return tally_; }

  Mat matrix() const { return matrix_; }
  /// Null for the second-order scheme, where it is the identity.
  Mat mass() const { return mass_; }
  bool is_symmetric() const { return stencil_.is_symmetric && !high_order_; }
  /// The number of unknowns.
  Index size() const;
  double eigenvalue(double mu) const { return shift_.origin + shift_.unit * mu; }

  /// x = S⁻¹ b. Throws a numerical failure if the solver does not converge.
  void solve(Vec b, Vec x);

  Owned<Vec> make_vec() const { return numbering_.make_vec(); }
  /// The x of the function u, which is given by local indices.
  Owned<Vec> sample(const std::function<double(const Index3&)>& u);
  /// The vector u of x; |x|² is ∫u² dV.
  Field function_of(Vec x);

 private:
  Owned<Vec> pack(const std::function<double(const Index3&)>& value, bool weighted);
  /// Sets `x` to that of `factor` times `out_`.
  void pack_result(double factor, Vec x);
  void set_up_second_order();
  void set_up_high_order();
  /// The matrix that does to x what `factor` times `map` does to u.
  Owned<Mat> shell(LinearMap map, double factor);

  SolverSettings settings_;
  SolverTally tally_{.method = "dense QR"};  ///< as it stays on a grid too small for a search
  Shift shift_;
  Discretization shifted_;
  std::unique_ptr<HighOrderEquations> high_order_;
  Stencil stencil_;
  Numbering numbering_;
  std::unique_ptr<LinearSolver> solver_;
  Field in_;
  Field out_;
  Owned<Vec> work_;
  Owned<Vec> root_mass_;   ///< √(volume·share)
  Owned<Vec> per_volume_;  ///< the same over the volume
  Owned<Mat> matrix_;
  Owned<Mat> mass_;
};

}  // namespace courant
