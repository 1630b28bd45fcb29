#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "io/files.hpp"
#include "models/problem.hpp"

namespace courant {

struct HyperbolicSettings;

/// The state of a conservation law on lines along one axis: all the lines of a small grid, and
/// evenly spread ones of a large grid. Only very long lines lose cells. Local to the rank.
class LineSample {
 public:
  /// From the initial data, or from `snapshot`. Throws an Error if they are unfit.
  LineSample(const Problem& problem, int axis, const std::optional<Path>& snapshot, double time);

  const Block& block() const { return block_; }
  const HyperbolicSettings& settings() const;
  std::span<Field> state() { return state_; }
  /// The case's spacing along the axis over the sample's.
  double spacing_share() const { return spacing_share_; }
  /// The largest stable step at the case's spacing.
  double step_limit() const { return step_limit_; }

 private:
  void read_snapshot(const Path& path, const Problem& problem, int axis);

  Block block_;
  std::unique_ptr<TimeModel> model_;
  std::vector<Field> state_;  ///< views of the model's
  double spacing_share_;
  double step_limit_ = 0;
};

}  // namespace courant
