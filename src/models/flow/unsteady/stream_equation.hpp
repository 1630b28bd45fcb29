#pragma once

#include "linear/petsc.hpp"
#include "models/diffusion/discretization.hpp"
#include "models/flow/flow_state.hpp"

namespace courant {

/// Of a 2D field with one layer of them.
void clear_ghosts(Field& field);

/// The five-point A = −Δ with the sides of ψ, which are those of ω too, and a solver for ψ. A
/// *whole* field has values on the sides and perhaps in its ghosts, where a vector has zeros.
/// Collective.
class StreamEquation {
 public:
  /// `flow` must outlive it, and `use_petsc` must have been called.
  StreamEquation(FlowState& flow, const SolverSettings& settings);

  const Stencil& laplacian() const { return laplacian_; }
  const SolverTally& tally() const { return tally_; }

  /// Solves with this operator from now on, and with A only as its preconditioner.
  void raise_order(LinearMap multiply);
  /// Sets the vector `b` to what the sides' ψ adds to the right side of A ψ = ω.
  void side_terms(double time, Field& b) { discretization_.right_side(time, nullptr, b); }
  /// Improves the flow's ψ, and gives it the sides' present values. The right side is a vector.
  /// Throws a numerical failure.
  void solve(const Field& b);

  /// Turns a whole field into a vector. Local to the rank.
  void make_vector(Field& whole) const;

 private:
  FlowState& flow_;
  SolverSettings settings_;
  Discretization discretization_;
  Stencil laplacian_;
  std::unique_ptr<LinearSolver> solver_;
  SolverTally tally_;
};

}  // namespace courant
