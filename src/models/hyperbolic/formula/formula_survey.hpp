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
  /// Says which flux or speed is not finite on a row, and where.
  std::string describe_fault(const Block& block, std::span<const Field> state, double time, Index j,
                             Index k) const;

  const WrittenLaw& written_;
  const LawFormulas& law_;
  CourantNorm norm_;
  bool has_inner_speeds_;
  std::vector<double> range_;  ///< of a scalar with such speeds, on all ranks
  WaveRates rates_;            ///< with the sum of all the fluxes, which shows if any is not finite
  std::array<std::vector<double>, 3> weights_;
};

}  // namespace courant
