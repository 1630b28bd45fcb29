// The schemes of `weights.hpp`.
#pragma once

#include "models/parabolic/explicit/start.hpp"
#include "models/parabolic/precise/weights.hpp"

namespace courant {

struct SinglePointOptions {
  std::string name;
  Decay decay = Decay::exact;
  /// The explicit start is a step of the one-step scheme.
  Start start = Start::accurate;
  /// As in `leapfrog_weights`.
  std::optional<double> weight{};
};

using SinglePointMaker = std::unique_ptr<TimeScheme>(SemiDiscrete&, const SinglePointOptions&);

SinglePointMaker make_precise_one_step;
SinglePointMaker make_precise_leapfrog;
SinglePointMaker make_precise_high_order;

}  // namespace courant
