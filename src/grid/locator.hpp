#pragma once

#include <optional>
#include <vector>

#include "base/text.hpp"
#include "grid/grid.hpp"

namespace courant {

/// The coordinates of a point in space: x, y and z for a polar or mapped grid, else the axes.
Names space_coordinates(const Grid& grid);

/// Finds where points in space lie along the axes of a grid, which must outlive it.
class Locator {
 public:
  explicit Locator(const Grid& grid);

  /// Nothing if `point` is outside the grid.
  std::optional<Position> place_of(const Position& point) const;

 private:
  std::optional<Position> invert_mapping(const Position& point) const;

  const Grid& grid_;
  /// Of a mapped grid: evenly spread places from which to search, and their points in space.
  std::vector<Position> starts_;
  std::vector<Position> images_;
  double extent_ = 0;
};

}  // namespace courant
