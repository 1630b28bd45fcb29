#pragma once

#include <optional>

#include "linear/line_solver.hpp"
#include "models/parabolic/adi/plane_sweep.hpp"
#include "models/parabolic/adi/side_data.hpp"
#include "models/parabolic/explicit/residual_rows.hpp"
#include "models/parabolic/semi_discrete.hpp"

namespace courant {

/// Where a scheme takes the term c u, which holds the decay that a source causes.
enum class Reaction {
  with_first_axis,  ///< as part of A_x
  apart,            ///< in `react`
  in_source,        ///< nowhere: the source is not linearised
};

/// The equation of one field through one step, with its coefficients frozen and its axes apart:
///
///     m u_t = s − c u − Σ_a (A_a u − g_a(t))
///
/// Every Field is a vector, and everything is collective.
class SplitEquation {
 public:
  /// `system` must outlive it.
  SplitEquation(SemiDiscrete& system, std::size_t field, Reaction reaction);

  /// Begins a step. `state` must stay as it is until its end, unless the problem is linear.
  void freeze(const Moments& times, const Vectors& state);

  int dimensions() const { return system_.block().dimensions(); }
  const Terms& terms() const { return system_.discretization(field_).terms(); }
  const Stencil& stencil() const { return *a_; }
  const Coefficient& mass() const { return mass_; }
  const Coefficient& reaction() const { return reaction_; }
  IntermediateSides& data() { return *data_; }

  /// Sets `r` to the right side at the step's start.
  void residual(const Field& u, Field& r);
  /// v += weight·s
  void add_source(double weight, Field& v);
  /// v += weight·A_axis u
  void add_product(int axis, double weight, const Field& u, Field& v) const;
  /// v = m u, which may be in place.
  void weigh(const Field& u, Field& v) const;
  /// v = u/m, likewise.
  void unweigh(const Field& u, Field& v) const;
  /// v = (m + weight·A_axis)⁻¹ v. The factors are kept while the weight and the operator last.
  void solve(int axis, double weight, Field& v);
  /// A θ-step of m u_t = s − c u.
  void react(double dt, double theta, Field& u, Field& work);
  /// u += dt·rate, measuring the result on the way to spare the survey a pass.
  void advance(double dt, const Field& rate, Field& u);
  /// Whether the grid is 3D, and neither moving data nor a linearised source add to a step.
  bool can_fuse() const { return dimensions() == 3 && !data_->moves() && !decay_formula_; }
  /// If so: `residual`, a `solve` along each axis and `advance`, sharing passes through memory.
  void fused_douglas(double dt, double weight, Field& rate, Field& u);
  /// What the last two have measured since `freeze`, if anything.
  const std::optional<Measures>& measures() const { return measures_; }

 private:
  struct Factored {
    double weight;
    LineSolver solver;
  };

  bool carries_reaction(int axis) const { return axis == 0 && where_ == Reaction::with_first_axis; }
  LineSolver& factors(int axis, double weight);

  SemiDiscrete& system_;
  std::size_t field_;
  Reaction where_;
  std::optional<IntermediateSides> data_;
  /// −∂s/∂u where that is positive, if the source is linearised.
  std::optional<Formula> decay_formula_;

  const Stencil* a_ = nullptr;
  const Field* b_ = nullptr;
  const Field* state_ = nullptr;
  Coefficient mass_;  ///< 1 at fixed points
  Coefficient decay_;
  Coefficient reaction_;
  std::array<std::optional<Factored>, 3> factored_;
  ResidualRows rows_;
  WorkPlanes planes_;
  std::optional<Measures> measures_;
};

}  // namespace courant
