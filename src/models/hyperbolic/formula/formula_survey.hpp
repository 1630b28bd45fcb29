#pragma once

#include "models/hyperbolic/formula/formula_law.hpp"
#include "models/hyperbolic/wave_rates.hpp"

namespace courant {

/// Takes the `Survey` of a law given by formulas.
class FormulaSurvey {
 public:
  FormulaSurvey(const Block& block, const WrittenLaw& written, const LawFormulas& law,
                CourantNorm norm);

  /// Whether it was made for this part of the grid and this norm.
  bool suits(const Block& block, CourantNorm norm) const;
  /// Collective.
  Survey take(const Block& block, std::span<const Field> state, double time);

 private:
  /// Says which flux or speed is not finite on the row just evaluated, and where.
  std::string describe_fault(std::span<const Field> state, Index j, Index k) const;

  Names fields_;
  CourantNorm norm_;
  bool has_inner_speeds_;
  std::size_t flux_count_;  ///< the fluxes come first in `rates_`, and then each axis's speed
  WaveRates rates_;
  std::array<std::vector<double>, 3> weights_;
};

}  // namespace courant
