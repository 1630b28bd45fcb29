#pragma once

#include <optional>
#include <string>

#include "models/hyperbolic/formula/formula_law.hpp"
#include "models/hyperbolic/formula/grid_probe.hpp"
#include "models/hyperbolic/settings.hpp"

namespace courant {

/// Looks at one part of a side before the run, with the initial state next to it.
class SideReview {
 public:
  SideReview(const Grid& grid, const WrittenLaw& law, const HyperbolicSettings& settings, Side side,
             std::size_t part);

  /// The side's first values: its data, or else the initial state. Throws a bad-input Error if
  /// their flux is not finite.
  std::vector<std::vector<double>> first_states() const;

  /// What to tell the user if the part has data but no wave enters up to the time `end`, or has
  /// none though every wave enters. It follows the part's name.
  std::optional<std::string> warning(double end) const;

 private:
  /// The most waves that enter at any point, for the state `values`.
  std::size_t most_incoming(const std::vector<Expr>& values, double time) const;
  bool lets_data_in(double end) const;

  const WrittenLaw& law_;
  const GhostRule& rule_;
  Side side_;
  GridProbe probe_;
  Expr covered_;
  std::vector<Expr> initial_;
  std::vector<Expr> data_;
  double still_ = 0;  ///< a speed that is mere rounding, as sin(pi*x) at x = 1
};

}  // namespace courant
