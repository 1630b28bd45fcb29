#pragma once

#include <array>
#include <vector>

#include "formula/program.hpp"
#include "grid/grid.hpp"

namespace courant {

/// Explores a scalar flux f(u) between two states, at one place and time. It finds every feature
/// that is wider than a thirtieth of the interval.
class IntervalSearch {
 public:
  struct Point {
    double state;
    double flux;
    double speed;  ///< f′
  };

  IntervalSearch(const Grid& grid, const Expr& flux, const std::string& field);

  void move_to(const Position& position, double time);

  /// The ends, and between them, in order, the points at which f′ passes through `speed`.
  const std::vector<Point>& turning_points(double from, double to, double speed);
  /// The least and the greatest f′.
  std::array<double, 2> speed_range(double from, double to);
  /// Whether f′ only rises or only falls.
  bool is_convex(double from, double to);

 private:
  static constexpr Index samples = 32;
  using Row = std::array<double, samples>;
  enum Output { flux_output, speed_output, curvature_output };

  void sample(double from, double to);
  Point point(Index n) const;
  /// Fills `points_` with the ends of the interval last sampled, and where `output` passes `level`.
  void find_crossings(Output output, double level);
  Point narrow_down(Output output, double level, double from, double to);

  Program program_;
  Row states_{};
  std::vector<Point> points_;
};

}  // namespace courant
