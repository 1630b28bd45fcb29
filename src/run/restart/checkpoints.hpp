#pragma once

#include <optional>

#include "run/output/console.hpp"
#include "run/output/folder.hpp"
#include "run/output/snapshot_numbering.hpp"
#include "run/restart/data_change.hpp"
#include "run/simulation.hpp"

namespace courant {

/// The two newest checkpoints of a simulation. Collective.
class Checkpoints {
 public:
  Checkpoints(const OutputFolder& folder, Simulation& simulation)
      : folder_(folder), simulation_(simulation) {}

  bool exist() const;
  /// Restores the simulation from the newest valid checkpoint. Throws a bad-input Error if that is
  /// of another case, and a file failure if none is valid.
  void restore(Console& console);
  /// Does nothing if the newest checkpoint is of the present step.
  void save(Index next_snapshot);
  /// That of the checkpoint that was restored, if any was.
  const std::optional<SnapshotMark>& snapshot_mark() const { return snapshot_mark_; }

 private:
  void restore_from(const Path& path, Console& console);

  const OutputFolder& folder_;
  Simulation& simulation_;
  std::optional<SnapshotMark> snapshot_mark_;
  DataChecksums data_{simulation_};
  /// The step in `checkpoint.h5`, if that is known to be valid.
  std::optional<Index> newest_step_;
};

}  // namespace courant
