#pragma once

#include <memory>
#include <string>

#include "io/snapshot.hpp"

namespace courant {

class Hdf5File;

/// A snapshot, open for reading. Local to the rank; failures throw a file failure.
class SnapshotReader {
 public:
  explicit SnapshotReader(const Path& path);

  const Moment& moment() const { return moment_; }
  /// The resolved case that it came from.
  std::string case_text() const;
  /// The names of its fields, which must lie on `grid`.
  Names fields(const Grid& grid) const;
  /// `box` is in global indices; `out` is packed with x fastest.
  void read(const std::string& dataset, const Box& box, double* out) const;

 private:
  std::shared_ptr<const Hdf5File> file_;
  Moment moment_;
};

}  // namespace courant
