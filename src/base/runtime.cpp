#include "base/runtime.hpp"

#include <mpi.h>

#include <cstdlib>

namespace courant {

Runtime::Runtime() {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  // Started without mpirun, Open MPI would launch a daemon that only MPI_Comm_spawn needs.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  MPI_Init(nullptr, nullptr);
  owns_mpi_ = true;
}

Runtime::~Runtime() {
  if (owns_mpi_) MPI_Finalize();
}

}  // namespace courant
