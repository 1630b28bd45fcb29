#pragma once

#include "linear/assembly.hpp"
#include "models/diffusion/discretization.hpp"
#include "models/model.hpp"

namespace courant {

/// The problem A u = λ u in the standard form S x = μ x, where x = √volume·u and
/// λ = origin + unit·μ. S is symmetric where A is so in the volumes, and the origin is one unit
/// below a bound on the spectrum, so that μ ≥ 1 at any scale. Everything is collective.
class ShiftedOperator {
 public:
  /// `block` must outlive it, and `use_petsc` must have been called.
  ShiftedOperator(const Block& block, const Terms& terms, const SolverSettings& settings);

  const Block& block() const { return *stencil_.block; }
  const Discretization& discretization() const { return shifted_; }
  const SolverSettings& settings() const { return settings_; }
  /// The work of the solves so far.
  const SolverTally& tally() const { return tally_; }

  Mat matrix() const { return matrix_; }
  bool is_symmetric() const { return stencil_.is_symmetric; }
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
  struct Shift {
    double origin;
    double unit;
  };

  static Shift shift_below_spectrum(const Block& block, const Terms& terms);
  Owned<Vec> pack(const std::function<double(const Index3&)>& value, bool weighted);

  SolverSettings settings_;
  SolverTally tally_{.method = "dense QR"};  ///< as it stays on a grid too small for a search
  Shift shift_;
  Discretization shifted_;
  Stencil stencil_;
  Numbering numbering_;
  std::unique_ptr<LinearSolver> solver_;
  Field right_side_;
  Field solution_;
  Owned<Vec> work_;
  Owned<Vec> root_mass_;   ///< √(volume·share)
  Owned<Vec> per_volume_;  ///< the same over the volume
  Owned<Mat> matrix_;
};

}  // namespace courant
