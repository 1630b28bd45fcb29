// Runs GoogleTest under MPI. Only the first rank reports in full; the others print their failures.
#include <gtest/gtest.h>

#include <cstdio>

#include "base/communicator.hpp"
#include "base/runtime.hpp"

namespace {

class FailurePrinter : public testing::EmptyTestEventListener {
 public:
  explicit FailurePrinter(int rank) : rank_(rank) {}

  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (!result.failed()) return;
    std::printf("rank %d: %s:%d: %s\n", rank_, result.file_name(), result.line_number(),
                result.summary());
  }

 private:
  int rank_;
};

}  // namespace

int main(int argc, char** argv) {
  const courant::Runtime runtime;
  testing::InitGoogleTest(&argc, argv);
  const courant::Communicator world(MPI_COMM_WORLD);
  if (!world.is_root()) {
    testing::TestEventListeners& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter(world.rank()));
  }
  return world.any(RUN_ALL_TESTS() != 0) ? 1 : 0;
}
