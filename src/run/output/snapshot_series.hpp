#pragma once

#include <optional>
#include <vector>

#include "io/snapshot.hpp"
#include "run/case.hpp"
#include "run/field_reader.hpp"
#include "run/output/console.hpp"
#include "run/output/folder.hpp"
#include "run/output/snapshot_numbering.hpp"

namespace courant {

/// Writes the case's `output.fields` of `solution` as one snapshot. Collective.
SnapshotInfo write_fields(const Path& path, const Case& setup, const Block& block,
                          const FieldReader& solution, const Moment& moment,
                          const std::vector<double>& moved_corners = {});

/// The snapshots in a folder and the XDMF file that lists them. Collective.
class SnapshotSeries {
 public:
  /// Takes stock of the snapshots that are there already, and overwrites no numbered one.
  /// `mark` is that of the checkpoint from which the run goes on.
  SnapshotSeries(const OutputFolder& folder, const Case& setup, const Block& block,
                 const Model& model, Console& console,
                 const std::optional<SnapshotMark>& mark = {});

  Index next_number() const;
  /// Writes the model's fields under the next number, unless this time has a snapshot of them. One
  /// with other values is set aside, with all that followed from it.
  void add(const Moment& moment);
  void add_final(const Moment& moment);
  /// Shows how far an unfinished run has come, unless this time has its snapshot. It takes no
  /// number, so the series stays that of a run without stops.
  void set_latest(const Moment& moment);
  /// Removes that snapshot, if it is not of the step `kept`.
  void drop_latest(std::optional<Index> kept = std::nullopt);
  /// Brings the XDMF file up to date. That takes time in proportion to the series, so `add` leaves
  /// it for later.
  void publish();

 private:
  SnapshotInfo write(std::string_view name, const Moment& moment) const;
  bool keeps_snapshot_at(double time);
  void set_aside_unconfirmed();
  Index from_root(Index number) const;
  bool has_snapshot_at(double time) const;

  const OutputFolder& folder_;
  const Case& setup_;
  const Block& block_;
  const Model& model_;
  Console& console_;
  double confirmed_time_;        ///< later snapshots are of an earlier attempt
  SnapshotNumbering numbering_;  ///< right on the root alone
  bool is_published_ = false;
  std::vector<SnapshotInfo> snapshots_;  ///< in order of time; complete on the root alone
  std::optional<SnapshotInfo> final_;
  std::optional<SnapshotInfo> latest_;
};

}  // namespace courant
