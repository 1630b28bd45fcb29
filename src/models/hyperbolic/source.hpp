#pragma once

#include <span>
#include <vector>

#include "input/sampler.hpp"
#include "models/common/fault.hpp"
#include "models/hyperbolic/settings.hpp"

namespace courant {

/// The source s(x, t, q) on a block.
class Source {
 public:
  Source(const Block& block, const HyperbolicSettings& settings, Fault& fault);

  /// Evaluates s on one row of `state`.
  void evaluate(std::span<const Field> state, double time, Index j, Index k);
  const double* values(int component) const { return sampler_.values(component); }

  /// Advances q_t = s from `time` by the midpoint rule, which is exact for steady gravity.
  void advance(std::span<Field> state, double time, double dt);

 private:
  void evaluate_inputs(double time, Index j, Index k);

  Sampler sampler_;
  std::vector<int> driven_;  ///< the components whose source is not zero
  std::vector<Buffer> midpoint_;
  Fault& fault_;
};

}  // namespace courant
