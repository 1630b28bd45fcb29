#include "models/wave/damping.hpp"

namespace courant {
namespace {

std::vector<Damping::Point> damped_points(Discretization& sides, double time) {
  Field d(sides.layout());
  sides.right_side(time, nullptr, d);
  std::vector<Damping::Point> points;
  for_each_point(sides.unknowns(), [&](const Index3& point) {
    if (d[point] != 0) points.push_back({point, d[point]});
  });
  return points;
}

}  // namespace

Damping::Damping(const Block& block, const std::optional<Terms>& absorption)
    : sides_(absorption ? std::make_unique<Discretization>(block, *absorption) : nullptr),
      is_stale_(exists()) {}

const std::vector<Damping::Point>& Damping::points(double time) {
  if (is_stale_) {
    points_ = damped_points(*sides_, time);
    is_stale_ = sides_->terms().right_side_changes();
  }
  return points_;
}

std::vector<Damping::Point> Damping::points_on(const Block& coarse, double time) const {
  return damped_points(*sides_->coarse(coarse), time);
}

}  // namespace courant
