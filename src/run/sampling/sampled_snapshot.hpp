#pragma once

#include <vector>

#include "io/snapshot_reader.hpp"
#include "run/sampling/interpolator.hpp"

namespace courant {

/// A snapshot's fields at any point. Local to the rank; reads only the values that it needs.
class SampledSnapshot {
 public:
  explicit SampledSnapshot(const Path& path);
  SampledSnapshot(const SampledSnapshot&) = delete;
  SampledSnapshot& operator=(const SampledSnapshot&) = delete;

  const Moment& moment() const { return file_.moment(); }
  Names coordinates() const { return space_coordinates(problem_.grid); }
  const Names& fields() const { return fields_; }
  const Interpolator& interpolator() const { return interpolator_; }

  /// NaN if `point` is outside.
  double value(const std::string& field, const Position& point) const;

 private:
  ValueLine moved_line() const;

  SnapshotReader file_;
  Problem problem_;
  Names fields_;
  Interpolator interpolator_;
};

}  // namespace courant
