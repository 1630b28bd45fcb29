// What a study needs of a run, whether that is in time or steady.
#pragma once

#include <memory>

#include "run/calculation.hpp"

namespace courant {

/// The case in its initial state. Collective; throws a bad-input Error.
std::unique_ptr<Calculation> start_calculation(const Case& setup, const Communicator& communicator);

/// A fixed step that suits the whole of a run which chooses its own. A stability limit can fall as
/// the solution evolves, so this solves the case. Collective.
double find_fixed_step(const Case& setup, const Communicator& communicator);

}  // namespace courant
