#pragma once

#include "linear/petsc.hpp"
#include "models/diffusion/discretization.hpp"
#include "models/equation.hpp"

namespace courant {

/// Equations A u = b(u) that no Stencil can hold, on the unknowns of the second-order ones, whose
/// stencil preconditions them. Collective, and throws as `Discretization` does.
class HighOrderEquations {
 public:
  virtual ~HighOrderEquations() = default;

  /// Sets the vector `r` to b(u) − A u, for a vector `u`.
  virtual void residual(const Field& u, Field& r) = 0;
  /// The action of A, or for `newton` of the derivative of A u − b(u) at `state`, which is null in
  /// a linear problem. The map may refer to this object and to `state`.
  virtual LinearMap linearized(const Field* state, Linearization linearization) = 0;
  /// Sets the vector `b` to what a source that is the vector `source` would add to b(u).
  virtual void weigh(const Field& source, Field& b) = 0;
};

struct EllipticScheme {
  std::string name;
  /// Empty for the second-order scheme. It takes its terms from `second_order`, which outlives the
  /// result; a singular problem is also built with a small constant reaction. Collective.
  std::function<std::unique_ptr<HighOrderEquations>(const Block& block,
                                                    Discretization& second_order)>
      build;
  Index ghosts = 2;   ///< the thinnest that a block may be
  double arrays = 0;  ///< of the block's size, that the equations hold
};

/// Reads `[scheme]`, whose options may set some of `terms`. Refuses terms that the scheme lacks.
EllipticScheme read_elliptic_scheme(const Entry& table, const Scope& scope, const Grid& grid,
                                    Terms& terms);

std::vector<SchemeInfo> elliptic_schemes();

}  // namespace courant
