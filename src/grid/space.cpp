#include "grid/space.hpp"

#include <cmath>

namespace courant {

void map_into_space(const Grid& grid, std::span<Position> places) {
  if (grid.is_mapped()) return grid.mapping(places);
  for (Position& place : places) {
    place = {place[0] * std::cos(place[1]), place[0] * std::sin(place[1]), 0};
  }
}

}  // namespace courant
