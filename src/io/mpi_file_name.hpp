#pragma once

#include <string>

#include "io/files.hpp"

namespace courant {

/// A name under which MPI-IO can open a file, for as long as this lives. MPI takes what precedes a
/// colon for the type of the file system, and Open MPI 4 copies names into 256 bytes. So such a
/// path goes by an open descriptor of its folder, which leaves MPI to detect the file system.
class MpiFileName {
 public:
  explicit MpiFileName(const Path& path);
  ~MpiFileName();
  MpiFileName(const MpiFileName&) = delete;
  MpiFileName& operator=(const MpiFileName&) = delete;

  const char* c_str() const { return name_.c_str(); }

 private:
  std::string name_;
  int folder_ = -1;
};

}  // namespace courant
