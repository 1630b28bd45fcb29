#pragma once

#include <vector>

#include "input/sampler.hpp"
#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/law.hpp"

namespace courant {

/// Keeps of a side's data only the waves that enter the domain.
class IncomingWaves {
 public:
  /// One row per component, padded to whole packs.
  using States = std::vector<std::vector<double>>;

  /// `matrix` is A along the side's axis, in the fields.
  IncomingWaves(const LawFormulas& law, const std::vector<Expr>& matrix, Side side,
                Lattice lattice);

  void set_time(double time) { matrix_.set_time(time); }
  /// On a row of the lattice, data ← nearest + Σ α_k r_k over the incoming waves of their
  /// difference, with A at their mean. Where A has no such waves, the data stay whole.
  void filter(const States& nearest, States& data, Index j, Index k);

 private:
  void filter_part(const States& nearest, States& data, Index first, Span span);

  int size_;
  double inward_;
  Sampler matrix_;
  Eigensolver solver_;
  States mean_;
  Buffer scratch_;
};

}  // namespace courant
