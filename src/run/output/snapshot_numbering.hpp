#pragma once

#include <optional>
#include <vector>

#include "io/snapshot.hpp"

namespace courant {

/// Output times of different intervals, such as 3 * 0.1 and 2 * 0.15, may differ by rounding.
constexpr double same_output_time = 1e-14;

/// What a checkpoint tells of the snapshots before it.
struct SnapshotMark {
  std::optional<Index> next_number;  ///< version 0.1.0 did not store it
  double time = 0;
  std::optional<double> every;
};

/// Gives out the numbers of snapshots. One that has left the folder, as for an archive, keeps its
/// number: no other time gets it. Local to the rank.
class SnapshotNumbering {
 public:
  SnapshotNumbering() = default;
  /// `present` are the snapshots in `folder` that can be read.
  SnapshotNumbering(const Path& folder, const std::vector<SnapshotInfo>& present,
                    const std::optional<SnapshotMark>& mark);

  Index next() const { return next_; }
  /// The number for a snapshot of `time`, which has none in the folder.
  Index take(double time);
  /// Keeps the number of a snapshot that has left the folder for when the run comes to its time.
  void note_departure(Index number, double time);

 private:
  struct Numbered {
    Index number;
    double time;
  };

  Index next_ = 0;
  std::vector<Numbered> departed_;  ///< those that the run will come to again, in order of time
};

}  // namespace courant
