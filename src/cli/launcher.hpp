// Launchers that start the ranks without joining them into one MPI job.
#pragma once

#include "base/communicator.hpp"

namespace courant {

/// Whether this process is one of several that a launcher started for one job, while MPI takes it
/// to be alone. If so, the first of them has told the user what to do.
bool refuse_unjoined_ranks(const Communicator& world);

}  // namespace courant
