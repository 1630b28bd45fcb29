#pragma once

#include "base/communicator.hpp"
#include "base/error.hpp"
#include "run/case.hpp"

namespace courant {

/// `error`, with the place of a missing value that the formulas have met, for each variable of
/// `[data]` that it does not name. A scheme that meets a NaN cannot tell its source. Collective.
Error with_data_gaps(const Error& error, const Case& setup, const Communicator& communicator);

}  // namespace courant
