#pragma once

#include <functional>
#include <optional>

#include "models/hyperbolic/settings.hpp"
#include "models/hyperbolic/wave_rates.hpp"

namespace courant {

/// Waves that are slow now, or at rest, may not stay so for the long step that they would allow.
/// This shortens a step to suit the speeds that time, the source and the sides will bring.
class Forecast {
 public:
  static bool is_needed(const HyperbolicSettings& settings);

  Forecast(const Block& block, const HyperbolicSettings& settings);

  /// `limit` is this rank's step at `time`, and `side_limit(t)` that of its sides. Collective.
  double step_limit(std::span<const Field> state, double time, double limit,
                    const std::function<double(double time)>& side_limit);

 private:
  const Block& block_;
  /// None for the gas, whose sound is never at rest: only its sides can take it by surprise.
  std::optional<WaveRates> rates_;
};

}  // namespace courant
