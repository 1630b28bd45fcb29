// ψ along the sides. Its change between two points is the flow that crosses between them, so it
// must be continuous wherever there is no outflow.
#pragma once

#include "models/flow/flow_settings.hpp"

namespace courant {

/// Gives each wall whose `psi` has no origin the value of the nearest side that it is joined to by
/// such walls, or else 0. Then throws a bad-input Error, which `boundary` places, if ψ jumps
/// anywhere at one of the `times`.
void join_streamfunction(const Entry& boundary, const Grid& grid, const std::vector<double>& times,
                         std::array<std::vector<FlowPart>, 4>& sides);

}  // namespace courant
