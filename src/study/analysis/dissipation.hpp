#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/json.hpp"
#include "run/case.hpp"

namespace courant {

/// A wave at a face whose dissipation vanishes or is negative.
struct UndampedWave {
  /// How its speed changes across the face. In a sonic expansion it rises through zero.
  enum class Kind { sonic_expansion, expansion, compression, contact };

  Kind kind = Kind::contact;
  Position position{};
  int axis = 0;
  int number = 0;  ///< from 1, in the order of speed
  /// As a diffusivity: upwinding has |a| h (1 − ν)/2.
  double dissipation = 0;
  bool is_negative = false;
  /// The size of the change in its speed.
  double spread = 0;
};

/// Where a scheme for a conservation law fails to damp the waves of some data.
struct DissipationSurvey {
  bool lets_expansion_shock_stand() const {
    return !worst.empty() && worst.front().kind == UndampedWave::Kind::sonic_expansion;
  }
  std::string text() const;
  Json json() const;

  /// Why nothing was measured; else empty.
  std::string obstacle;
  Names axis_names;
  std::optional<double> snapshot_time;
  bool is_sampled = false;
  bool only_at_jumps = false;
  Index examined = 0;  ///< waves
  Index vanishing = 0;
  Index negative = 0;
  /// A few of those, in the order of their kinds and then by falling spread.
  std::vector<UndampedWave> worst;
};

/// On the initial data, or on those of `snapshot`. Nothing unless the case is a conservation law or
/// a gas. Local to the rank; throws an Error for a snapshot that does not suit the case.
std::optional<DissipationSurvey> survey_dissipation(const Case& setup,
                                                    const std::optional<Path>& snapshot = {});

}  // namespace courant
