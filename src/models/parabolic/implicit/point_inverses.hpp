#pragma once

#include <vector>

#include "models/parabolic/implicit/coupled_step.hpp"

namespace courant {

/// What a field's own stencil gives to the matrix of a point.
enum class OwnPart { diagonal, reaction };

/// The inverse, row by row, of the matrix that those parts and the exchanges make at each point.
/// A field that has no unknown there is left out, and a singular matrix gives zero.
std::vector<Coefficient> point_inverses(const CoupledStep& step, OwnPart part);

}  // namespace courant
