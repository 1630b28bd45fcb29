// The scheme `stencil`: the user's own coefficients, for advection and for convection–diffusion.
#pragma once

#include "models/common/scheme_needs.hpp"
#include "models/equation.hpp"

namespace courant {

/// m u_t + a u_x = K u_xx + s, as the equation's reader found it.
struct StencilEquation {
  Grid grid;
  Names fields;
  Formula capacity{1, "capacity"};
  Formula velocity{};
  Formula diffusivity{};
  Formula source{};
  Formula initial{};
  /// The value at each end; none where the flow leaves, or the axis is periodic.
  std::array<std::optional<Formula>, 2> ends{};
  std::vector<std::string> warnings{};
};

SchemeInfo stencil_info();

/// Reads `[scheme]`. The caller fills in what the problem says of the equation and its grid.
Problem read_stencil(const Entry& root, const Scope& scope, const StencilEquation& equation);

}  // namespace courant
