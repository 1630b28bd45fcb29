#pragma once

#include <string>
#include <vector>

#include "base/communicator.hpp"

namespace courant {

/// Starts MPI, unless the caller already has, and ends what it started, PETSc included.
class Runtime {
 public:
  Runtime();
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  bool owns_mpi_ = false;
};

/// Makes PETSc ready for objects on `communicator`, with `options` as its only options. It starts
/// on first use, so explicit runs do not wait for it. Collective.
void use_petsc(const Communicator& communicator, const std::string& options);

/// Throws the Error that a PETSc function's nonzero result stands for.
void petsc_check(int code);

/// A warning for each of the options that nothing has asked for.
std::vector<std::string> unused_petsc_options();

}  // namespace courant
