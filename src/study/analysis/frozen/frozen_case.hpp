#pragma once

#include <memory>
#include <string>

#include "run/case.hpp"
#include "study/analysis/frozen/response.hpp"

namespace courant {

/// What a limited scheme is linearised about. Other schemes respond alike to both.
enum class Background { smooth, jump };

/// One measurement of a frozen case.
struct ProbeRequest {
  double dt = 0;
  Background background = Background::smooth;
  /// Of the periodic grid: even, or 1 for a disturbance that is constant along that axis. Zeros
  /// stand for as many as are quick to step: at most 128 in 1D, 32 in 2D and 10 in 3D.
  Index3 points{};
  /// Divides the spacings.
  double refinement = 1;
};

/// The place whose coefficients and state allow the smallest step.
struct WorstPoint {
  Position position{};
  /// "x = 0.25, y = 0.5"; empty if all points are alike.
  std::string description;
  Position spacing{1, 1, 1};
  /// The initial value of each of `Problem::fields`.
  std::vector<double> values;
  /// The step limit that a run would hold the scheme to there.
  double step_limit = 0;
};

/// A case in time with its formulas fixed at its worst point and t = 0, on a small periodic uniform
/// grid. Local to the rank.
class FrozenCase {
 public:
  /// Throws a bad-input Error, with the reason, for a scheme that cannot be probed.
  explicit FrozenCase(const CaseSource& source);
  ~FrozenCase();

  /// The case as it was given.
  const Case& setup() const;
  const WorstPoint& point() const;
  /// The step that the case asks for; a typical one if it leaves that open.
  double dt() const;
  /// Whether the scheme changes with the shape of the data, however small they are.
  bool is_limited() const;

  /// Throws a numerical failure if the scheme cannot take such a step.
  StepResponse respond(const ProbeRequest& request) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace courant
