#pragma once

namespace courant {

/// MPI_Init, with the settings that get round the known faults of Open MPI.
void start_mpi();

}  // namespace courant
