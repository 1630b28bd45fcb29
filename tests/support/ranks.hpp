#pragma once

#include <gtest/gtest.h>

#include <chrono>
#include <thread>

#include "base/communicator.hpp"

namespace courant::test {

/// Calls `work(communicator)` on the first `count` ranks, while the others sleep and so leave the
/// cores to them.
template <class Work>
void on_ranks(int count, Work&& work) {
  const Communicator world(MPI_COMM_WORLD);
  const bool takes_part = world.rank() < count;
  const Communicator group = world.split(takes_part ? 0 : 1);
  try {
    if (takes_part) work(group);
  } catch (const std::exception& error) {  // or the others would wait for ever
    ADD_FAILURE() << error.what();
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(world.handle(), &barrier);
  for (int done = 0; MPI_Test(&barrier, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }
}

}  // namespace courant::test
