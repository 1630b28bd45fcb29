#pragma once

#include <functional>
#include <string>

#include "base/index.hpp"

namespace courant {

enum class Centering { cell, node };

/// One direction of a grid: `cells` intervals, with values at their centres or their ends.
/// Positions are computed on demand, so an axis takes no memory however long it is.
///
/// Indices are global. Those outside the axis give ghost points, whose spacing repeats across a
/// periodic end and is mirrored about any other.
class Axis {
 public:
  /// An unused axis: one point at 0, of width 1.
  Axis() = default;
  /// Equal intervals. Every `width` is then the very same number.
  Axis(std::string name, Index cells, Centering centering, double min, double max);
  /// Intervals that end at `edge(0)` < ... < `edge(cells)`.
  Axis(std::string name, Index cells, Centering centering, std::function<double(Index)> edge);

  void make_periodic() { periodic_ = true; }

  const std::string& name() const { return name_; }
  Index cells() const { return cells_; }
  Centering centering() const { return centering_; }
  bool is_periodic() const { return periodic_; }
  bool is_uniform() const { return !edge_; }
  double min() const { return min_; }
  double max() const { return max_; }
  double smallest_spacing() const { return smallest_spacing_; }

  /// The number of values: `cells`, and one more for nodes unless the axis is periodic.
  Index points() const;
  /// The lower end of interval `i`; exactly `min` at 0 and `max` at `cells`.
  double edge(Index i) const;
  /// Where value `i` lives.
  double position(Index i) const;
  /// The lower end of the control volume of value `i`: an edge, or the midpoint between two nodes.
  double face(Index i) const {
    return centering_ == Centering::cell ? edge(i) : 0.5 * (edge(i - 1) + edge(i));
  }
  /// The length of the control volume of value `i`: its cell, or from midpoint to midpoint.
  double width(Index i) const;
  /// The part of `width` inside the domain, which is half for an end node: the weight in integrals.
  double weight(Index i) const;

 private:
  double uniform_position(Index half_steps) const;

  std::string name_;
  Index cells_ = 1;
  Centering centering_ = Centering::cell;
  bool periodic_ = false;
  double min_ = -0.5;
  double max_ = 0.5;
  double smallest_spacing_ = 1;
  std::function<double(Index)> edge_;
};

}  // namespace courant
