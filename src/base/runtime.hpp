#pragma once

namespace courant {

/// Starts MPI, unless the caller already has, and ends what it started.
class Runtime {
 public:
  Runtime();
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  bool owns_mpi_ = false;
};

}  // namespace courant
