#pragma once

namespace courant {

/// Some libraries end the program when they run out of memory: hypre by MPI_Abort, MUMPS's
/// orderings and OpenBLAS by exit, others by a crash. From this call on, that gives our own message
/// and status. MPI must have started.
void explain_library_exits();

}  // namespace courant
