#pragma once

#include <optional>
#include <vector>

#include "formula/expr.hpp"
#include "grid/grid.hpp"

namespace courant {

/// A few thousand of a grid's points at most, evenly spread, at which a reader looks at formulas.
/// They are the same on every rank.
class GridProbe {
 public:
  /// Over the whole grid, or on one `side`.
  explicit GridProbe(const Grid& grid, std::optional<Side> side = std::nullopt);

  /// For each point, the values of the `formulas` of position and time.
  std::vector<std::vector<double>> values(const std::vector<Expr>& formulas, double time) const;
  /// "x = 0.25, y = 0.5"
  std::string describe(std::size_t point) const;
  /// The same at time 0, with a line for each variable of data in `formula` that has no value
  /// there.
  std::string describe(std::size_t point, const Expr& formula) const;

 private:
  const Grid& grid_;
  Index count_ = 0;
  std::array<std::vector<double>, 3> positions_;
  std::array<std::vector<double>, 3> indices_;
};

}  // namespace courant
