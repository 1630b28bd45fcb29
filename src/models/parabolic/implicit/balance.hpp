// Conservation in spite of an inexact solve. The residuals of a closed domain sum to the heat that
// the solver has lost, and scaling u a little gives it back.
#pragma once

#include "linear/stencil.hpp"
#include "models/diffusion/terms.hpp"

namespace courant {

/// Whether no boundary ties u to a level, so that all that crosses it is given.
bool is_closed(const Terms& terms);

/// The c for which adding c |u| to `u` cancels the integral of `defect`. Collective.
double imbalance(const Block& block, const Coefficient& capacity, double tau, const Field& defect,
                 const Field& u);

/// u += factor |u|, which keeps zeros and signs.
void add_magnitude(Field& u, double factor);

}  // namespace courant
