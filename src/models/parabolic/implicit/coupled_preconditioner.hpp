#pragma once

#include "models/parabolic/implicit/coupled_step.hpp"

namespace courant {

/// An approximate inverse of a CoupledStep's Jacobian. What it keeps from one step to the next is
/// just what it would make anew, so no result depends on earlier steps. Everything is collective.
class CoupledPreconditioner {
 public:
  /// `step` must outlive it.
  CoupledPreconditioner(const CoupledStep& step, SolverSettings settings);
  ~CoupledPreconditioner();

  /// Suits it to the Jacobian as it now is.
  void set_up();
  /// x ≈ J⁻¹ r, with solves for single fields to `tolerance`. Overwrites `r`.
  void apply(Vectors& r, Vectors& x, double tolerance);
  const std::string& description() const { return description_; }

 private:
  class FieldSolver;
  using FieldSolvers = std::vector<std::unique_ptr<FieldSolver>>;

  void set_up_transport();
  /// Adds the inverses of the points' matrices times `r` to `x`.
  void add_pointwise(const Vectors& r, Vectors& x) const;
  void correct_slow_modes(Vectors& r, Vectors& x, double tolerance);

  const CoupledStep& step_;
  SolverSettings settings_;
  std::string description_;

  /// For the fields' own parts of J, unless `transport_` or the points' matrices do instead.
  FieldSolvers own_;
  /// For m/tau + A, without the sources.
  FieldSolvers transport_;
  double transport_tau_ = 0;
  /// The inverse of a small matrix at each point, row by row.
  std::vector<Coefficient> inverses_;
  bool is_pointwise_ = false;
  Vectors work_;
};

}  // namespace courant
