#pragma once

#include <memory>
#include <vector>

#include "formula/program.hpp"
#include "input/scope.hpp"

namespace courant {

/// The `Grid::mapping` of a case.
class FormulaMapping {
 public:
  /// One formula per coordinate, in xi, eta and zeta.
  explicit FormulaMapping(std::vector<Expr> coordinates);

  const std::vector<Expr>& coordinates() const { return coordinates_; }
  void operator()(std::span<Position> points) const;

 private:
  std::vector<Expr> coordinates_;
  std::shared_ptr<Program> program_;
};

/// The names of a mapped grid's axes.
Names logical_axes(std::size_t dimensions);

/// Gives `grid`, whose axes are read, the mapping in `entry`.
void read_mapping(const Entry& entry, const Scope& scope, Grid& grid);

}  // namespace courant
