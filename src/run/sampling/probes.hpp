#pragma once

#include <memory>
#include <vector>

#include "models/problem.hpp"
#include "run/reduction.hpp"

namespace courant {

/// Follows the fields at the points of `output.probes`. Ranks exchange the grid's own values, not
/// weighted sums of them, so the results do not depend on the ranks.
class Probes {
 public:
  virtual ~Probes() = default;

  /// Adds what this rank holds of the present state to `reduction`.
  virtual void offer(const Model& model, Reduction& reduction) = 0;
  /// Once that has run: all the fields at the first probe, then at the second, and so on.
  virtual std::vector<double> values() const = 0;
};

/// Throws a bad-input Error for a point outside a grid that does not move.
std::vector<Position> read_probes(const Entry& entry, const Scope& scope, const Problem& problem);

/// `problem` and `block` must outlive the result.
std::unique_ptr<Probes> make_probes(const std::vector<Position>& points, const Problem& problem,
                                    const Block& block);

}  // namespace courant
