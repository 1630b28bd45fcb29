#include "models/hyperbolic/curved/slip_walls.hpp"

#include <algorithm>
#include <cmath>

#include "models/hyperbolic/formula/side_layer.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"

namespace courant {
namespace {

/// The gas in one cell, with its velocity split at a wall.
struct NearWall {
  double rho;
  double p;
  double normal_speed;
  Position slip;
};

NearWall gas_near_wall(std::span<const Field> state, const Index3& cell, const Position& normal,
                       double gamma) {
  NearWall gas{state.front()[cell], 0, 0, {}};
  double square = 0;
  for (std::size_t d = 0; d + 2 < state.size(); ++d) {
    gas.slip[d] = state[1 + d][cell] / gas.rho;
    gas.normal_speed += gas.slip[d] * normal[d];
    square += gas.slip[d] * gas.slip[d];
  }
  for (int d = 0; d < 3; ++d) gas.slip[d] -= gas.normal_speed * normal[d];
  gas.p = (gamma - 1) * (state.back()[cell] - 0.5 * gas.rho * square);
  return gas;
}

void set_near_wall(std::span<Field> state, const Index3& cell, const Position& normal, double gamma,
                   const NearWall& gas) {
  double energy = gas.p / (gamma - 1);
  for (std::size_t d = 0; d + 2 < state.size(); ++d) {
    const double velocity = gas.slip[d] + gas.normal_speed * normal[d];
    state[1 + d][cell] = gas.rho * velocity;
    energy += 0.5 * gas.rho * velocity * velocity;
  }
  state.front()[cell] = gas.rho;
  state.back()[cell] = energy;
}

/// The one of `a` and `b` nearer to `level`, or `level` if it lies between them.
double gentler(double a, double b, double level) {
  return std::max(std::min(a, b), std::min(std::max(a, b), level));
}

/// The factor from cell to cell of a positive quantity. No smooth flow needs one past the bounds.
double growth(double first, double second, double third) {
  return std::clamp(gentler(first / second, second / third, 1), 2. / 3, 1.5);
}

/// `cell`, moved `distance` cells out through `side`.
Index3 moved_outward(Index3 cell, Side side, Index distance) {
  cell[side.axis] += side.is_upper ? distance : -distance;
  return cell;
}

/// Any unit vector will do for a face that has collapsed.
Position wall_normal(const Metrics& metrics, int dimensions, Side side, const Index3& cell) {
  const Index3 below = side.is_upper ? cell : moved_outward(cell, side, 1);
  Position face{};
  for (int d = 0; d < dimensions; ++d) face[d] = metrics.face(side.axis, d)[below];
  const double area = std::sqrt(face[0] * face[0] + face[1] * face[1] + face[2] * face[2]);
  return area > 0 ? Position{face[0] / area, face[1] / area, face[2] / area} : Position{1, 0, 0};
}

}  // namespace

SlipWalls::SlipWalls(const Block& block, const Metrics& metrics, const HyperbolicSettings& settings)
    : block_(block),
      metrics_(metrics),
      gamma_(gamma_of(*settings.law)),
      solid_(metrics.volume().layout()) {
  for (int number = 0; number < 2 * block.dimensions(); ++number) {
    const Side side = Side::numbered(number);
    const Expr is_wall = by_part(settings.sides[number], [](const GhostRule& rule) {
      return Expr(rule.kind == GhostRule::Kind::mirror ? 1 : 0);
    });
    if (!block.touches(side) || is_wall.is_zero()) continue;
    walls_.push_back({side, Sampler({{is_wall, ""}}, edge_lattice(block, side))});
  }
}

void SlipWalls::fill(std::span<Field> state, int axis, const SplitTime& time) {
  for (Wall& wall : walls_) {
    if (wall.side.axis != axis) continue;
    wall.is_wall.set_time(time.axes[axis] + 0.5 * time.sweep);
    const Box cells = wall.is_wall.lattice().box;
    for_each_point(cells, [&](const Index3& cell) {
      if (cell[0] == cells.begin[0]) wall.is_wall.evaluate(cell[1], cell[2]);
      const bool is_wall = wall.is_wall.values(0)[cell[0] - cells.begin[0]] != 0;
      for (Index layer = 1; layer <= solid_.layout().ghost[axis]; ++layer) {
        solid_[moved_outward(cell, wall.side, layer)] = is_wall ? 1 : 0;
      }
      if (is_wall) fill_line(state, wall.side, cell);
    });
  }
}

void SlipWalls::fill_line(std::span<Field> state, Side side, const Index3& cell) const {
  const Index ghosts = solid_.layout().ghost[side.axis];
  const Index deepest = std::min(block_.grid().axes[side.axis].cells() - 1, ghosts);
  const Position normal = wall_normal(metrics_, block_.dimensions(), side, cell);
  const auto inside = [&](Index depth) {
    return gas_near_wall(state, moved_outward(cell, side, -std::min(depth, deepest)), normal,
                         gamma_);
  };
  // With too few cells to read, the last two are one, and the slopes come to nothing.
  const NearWall first = inside(0);
  const NearWall second = inside(1);
  const NearWall third = inside(2);
  NearWall ghost = first;
  for (Index layer = 1; layer <= ghosts; ++layer) {
    ghost.rho *= growth(first.rho, second.rho, third.rho);
    ghost.p *= growth(first.p, second.p, third.p);
    for (int d = 0; d < 3; ++d) {
      ghost.slip[d] += gentler(first.slip[d] - second.slip[d], second.slip[d] - third.slip[d], 0);
    }
    ghost.normal_speed = -inside(layer - 1).normal_speed;
    set_near_wall(state, moved_outward(cell, side, layer), normal, gamma_, ghost);
  }
}

}  // namespace courant
