#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

#include "base/communicator.hpp"
#include "io/files.hpp"

namespace courant::test {

/// A folder that all ranks share, removed at the end of the test.
class Scratch {
 public:
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "courant-io-XXXXXX";
    world_.on_root([&] { EXPECT_NE(mkdtemp(name.data()), nullptr); });
    world_.broadcast(name);
    folder_ = name;
  }
  ~Scratch() {
    MPI_Barrier(world_.handle());
    std::error_code error;
    if (world_.is_root()) std::filesystem::remove_all(folder_, error);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  Path operator/(const std::string& name) const { return folder_ / name; }

 private:
  Communicator world_{MPI_COMM_WORLD};
  Path folder_;
};

inline auto fails_with(const std::string& words) {
  return testing::Throws<Error>(
      testing::AllOf(testing::Property(&Error::status, ExitStatus::file_failure),
                     testing::Property(&Error::what, testing::HasSubstr(words))));
}

}  // namespace courant::test
