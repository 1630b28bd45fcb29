#include "grid/axis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace courant {

Axis::Axis(std::string name, Index cells, Centering centering, double min, double max)
    : name_(std::move(name)),
      cells_(cells),
      centering_(centering),
      min_(min),
      max_(max),
      smallest_spacing_((max - min) / static_cast<double>(cells)) {}

Axis::Axis(std::string name, Index cells, Centering centering, std::function<double(Index)> edge)
    : Axis(std::move(name), cells, centering, edge(0), edge(cells)) {
  double lower = min_;
  for (Index i = 1; i <= cells; ++i) {
    const double upper = edge(i);
    smallest_spacing_ = std::min(smallest_spacing_, upper - lower);
    lower = upper;
  }
  edge_ = std::move(edge);
}

Index Axis::points() const {
  return centering_ == Centering::node && !periodic_ ? cells_ + 1 : cells_;
}

/// Both halves of the axis are measured from their own end, so they round as mirror images.
double Axis::uniform_position(Index half_steps) const {
  if (half_steps == cells_) return 0.5 * (min_ + max_);
  const bool is_lower = half_steps < cells_;
  const double near = is_lower ? min_ : max_;
  const double far = is_lower ? max_ : min_;
  const Index from_near = is_lower ? half_steps : 2 * cells_ - half_steps;
  if (from_near == 0) return near;
  const auto distance = static_cast<double>(from_near);
  const auto length = static_cast<double>(2 * cells_);
  return std::fma(near, length - distance, far * distance) / length;
}

double Axis::edge(Index i) const {
  if (is_uniform()) return uniform_position(2 * i);
  if (i < 0) return periodic_ ? edge(i + cells_) - (max_ - min_) : 2 * min_ - edge(-i);
  if (i <= cells_) return edge_(i);
  return periodic_ ? edge(i - cells_) + (max_ - min_) : 2 * max_ - edge(2 * cells_ - i);
}

double Axis::position(Index i) const {
  if (centering_ == Centering::node) return edge(i);
  return is_uniform() ? uniform_position(2 * i + 1) : 0.5 * (edge(i) + edge(i + 1));
}

double Axis::width(Index i) const {
  if (is_uniform()) return smallest_spacing_;
  return centering_ == Centering::cell ? edge(i + 1) - edge(i) : 0.5 * (edge(i + 1) - edge(i - 1));
}

double Axis::weight(Index i) const {
  const bool is_end_node = points() > cells_ && (i == 0 || i == cells_);
  return is_end_node ? 0.5 * width(i) : width(i);
}

}  // namespace courant
