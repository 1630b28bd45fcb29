#include "grid/locator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "grid/box.hpp"
#include "grid/interpolation.hpp"
#include "grid/space.hpp"
#include "grid/vectors.hpp"

namespace courant {
namespace {

/// r and θ, in the turn that is centred on the grid's own angles.
Position polar_place(const Axis& angles, const Position& point) {
  const double radius = std::hypot(point[0], point[1]);
  if (radius == 0) return {0, angles.min(), 0};
  const double middle = (angles.min() + angles.max()) / 2;
  const double angle = std::atan2(point[1], point[0]);
  constexpr double turn = 2 * std::numbers::pi;
  return {radius, angle + turn * std::round((middle - angle) / turn), 0};
}

double distance_between(const Position& a, const Position& b) {
  return std::sqrt(dot(a - b, a - b));
}

Position image_of(const Grid& grid, Position place) {
  grid.mapping({&place, 1});
  return place;
}

/// The change of `place` that takes the linearised mapping to `point`.
Position newton_change(const Grid& grid, const Position& place, const Position& point) {
  std::array<Position, 4> images{place, place, place, place};
  Position steps{};
  for (int d = 0; d < 3; ++d) {
    steps[d] = place[d] < 0.5 ? 1e-7 : -1e-7;  // inward: the mapping may end at the sides
    images[d][d] += steps[d];
  }
  grid.mapping(images);
  const std::array columns{images[0] - images[3], images[1] - images[3], images[2] - images[3]};
  Position change{};
  for (int d = 0; d < 3; ++d) {  // Cramer's rule
    const Position normal = cross(columns[(d + 1) % 3], columns[(d + 2) % 3]);
    change[d] = steps[d] * dot(point - images[3], normal) / dot(columns[d], normal);
  }
  return change;
}

/// Newton's method from `place`, kept inside the grid and damped until no step comes any nearer.
Position approach(const Grid& grid, Position place, const Position& point) {
  double miss = distance_between(image_of(grid, place), point);
  for (int iteration = 0; iteration < 50 && miss > 0; ++iteration) {
    const Position change = newton_change(grid, place, point);
    const double before = miss;
    for (int halvings = 0; halvings < 12 && miss == before; ++halvings) {
      Position next = place;
      for (int d = 0; d < grid.dimensions; ++d) {
        next[d] = std::clamp(place[d] + std::ldexp(change[d], -halvings), 0.0, 1.0);
      }
      const double next_miss = distance_between(image_of(grid, next), point);
      if (!(next_miss < miss)) continue;
      place = next;
      miss = next_miss;
    }
    if (miss == before) break;
  }
  return place;
}

}  // namespace

Names space_coordinates(const Grid& grid) {
  Names names{"x", "y", "z"};
  names.resize(grid.dimensions);
  if (grid.is_mapped() || is_polar_plane(grid)) return names;
  for (int d = 0; d < grid.dimensions; ++d) names[d] = grid.axes[d].name();
  return names;
}

Locator::Locator(const Grid& grid) : grid_(grid) {
  if (!grid.is_mapped()) return;
  const Index count = grid.dimensions == 2 ? 48 : 16;
  for_each_point({{0, 0, 0}, {count, count, grid.dimensions == 2 ? 1 : count}},
                 [&](const Index3& index) {
                   Position& start = starts_.emplace_back();
                   for (int d = 0; d < grid.dimensions; ++d) {
                     start[d] = (static_cast<double>(index[d]) + 0.5) / static_cast<double>(count);
                   }
                 });
  images_ = starts_;
  grid.mapping(images_);
  for (const Position& image : images_) {
    extent_ = std::max(extent_, distance_between(image, images_[0]));
  }
}

std::optional<Position> Locator::place_of(const Position& point) const {
  if (grid_.is_mapped()) return invert_mapping(point);
  Position place = is_polar_plane(grid_) ? polar_place(grid_.axes[1], point) : point;
  for (int d = 0; d < grid_.dimensions; ++d) {
    const auto inside = confined(place[d], grid_.axes[d].min(), grid_.axes[d].max());
    if (!inside) return std::nullopt;
    place[d] = *inside;
  }
  return place;
}

/// The nearest start may lie across a seam or a thin body, so several are tried.
std::optional<Position> Locator::invert_mapping(const Position& point) const {
  constexpr int tries = 16;
  std::vector<std::pair<double, std::size_t>> nearest;
  nearest.reserve(images_.size());
  for (const Position& image : images_) {
    nearest.emplace_back(distance_between(image, point), nearest.size());
  }
  std::ranges::partial_sort(nearest, nearest.begin() + tries);
  for (int n = 0; n < tries; ++n) {
    const Position place = approach(grid_, starts_[nearest[n].second], point);
    if (distance_between(image_of(grid_, place), point) <= 1e-10 * extent_) return place;
  }
  return std::nullopt;
}

}  // namespace courant
