#pragma once

#include "models/hyperbolic/transport/transport.hpp"

namespace courant {

/// For two fields on a 1D grid of nodes. The net does not depend on the steps, which only say when
/// it is read. With `has_step` the case gives them; else they follow from the speeds.
Problem characteristics_problem(const std::shared_ptr<const Transport>& transport, bool has_step);

}  // namespace courant
