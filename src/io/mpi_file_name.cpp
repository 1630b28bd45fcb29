#include "io/mpi_file_name.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace courant {

MpiFileName::MpiFileName(const Path& path) : name_(path.string()) {
  constexpr std::size_t longest = 200;  // Open MPI adds endings of its own.
  if (name_.find(':') == std::string::npos && name_.size() <= longest) return;
  folder_ = open(path.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder_ >= 0) name_ = fmt::format("/proc/self/fd/{}/{}", folder_, path.filename().string());
}

MpiFileName::~MpiFileName() {
  if (folder_ >= 0) close(folder_);
}

}  // namespace courant
