// Stencils made by hand, and dense algebra to check their solvers against.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "linear/stencil.hpp"

namespace courant::test {

using Periodic = std::array<bool, 3>;

/// The unit box. Ends that are not periodic have Dirichlet nodes, if it has nodes.
inline Grid unit_grid(const std::vector<Index>& cells, Centering centering,
                      const Periodic& periodic = {}) {
  Grid grid;
  grid.dimensions = static_cast<int>(cells.size());
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    grid.axes[axis] = Axis(std::string(1, "xyz"[axis]), cells[axis], centering, 0, 1);
    if (periodic[axis]) grid.axes[axis].make_periodic();
  }
  return grid;
}

inline Block whole_block(const Grid& grid) {
  return {grid, {1, 1, 1}, Communicator(MPI_COMM_SELF)};
}

/// Every way to arrange `ranks` on the grid.
inline std::vector<RankGrid> arrangements(const Grid& grid, int ranks) {
  std::vector<RankGrid> all;
  for (int x = 1; x <= ranks; ++x) {
    for (int y = 1; x * y <= ranks; ++y) {
      const RankGrid split{x, y, ranks / (x * y)};
      if (ranks % (x * y) == 0 && fits(grid, split, 1)) all.push_back(split);
    }
  }
  return all;
}

/// Between 0.5 and 1.5, with no pattern.
inline double noise(const Index3& point, int seed) {
  const Index mixed = 7 * point[0] * point[0] + 31 * point[1] + 59 * point[2] + 101 * Index{seed};
  return 1 + 0.5 * std::sin(static_cast<double>(mixed));
}

inline Coefficient noisy_coefficient(const Block& block, const Varies& varies, int seed) {
  Coefficient coefficient(block.count(), varies);
  for_each_point(coefficient.stored(), [&](const Index3& point) {
    Index3 global = block.global(point);
    for (int axis = 0; axis < 3; ++axis) global[axis] *= varies[axis] ? 1 : 0;
    coefficient[point] = noise(global, seed);
  });
  return coefficient;
}

inline Field noisy_vector(const Stencil& a) {
  Field vector = a.make_vector();
  for_each_point(a.unknowns,
                 [&](const Index3& point) { vector[point] = noise(a.block->global(point), 9); });
  return vector;
}

/// −Δ, with zero at the end nodes, or at the centres of the cells beyond the ends.
inline Stencil laplacian(const Block& block) {
  Stencil a(block);
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Axis& line = block.grid().axes[axis];
    a.lower[axis] = Coefficient(std::pow(line.width(0), -2));
    a.upper[axis] = Coefficient(std::pow(line.width(0), -2));
    if (line.centering() == Centering::cell) continue;
    if (block.touches({axis, false})) ++a.unknowns.begin[axis];
    if (block.touches({axis, true})) --a.unknowns.end[axis];
  }
  return a;
}

/// −Δ on cells, with every side insulated or periodic.
inline Stencil insulated_laplacian(const Block& block) {
  Stencil a = laplacian(block);
  a.is_singular = true;
  for (int number = 0; number < 2 * block.dimensions(); ++number) {
    const int axis = Side::numbered(number).axis;
    const bool is_upper = Side::numbered(number).is_upper;
    Coefficient& coupling = is_upper ? a.upper[axis] : a.lower[axis];
    const double value = coupling[{}];
    coupling = Coefficient(block.count(), {axis == 0, axis == 1, axis == 2});
    for_each_point(coupling.stored(), [&](const Index3& point) {
      const bool is_end = point[axis] == (is_upper ? block.count()[axis] - 1 : 0);
      coupling[point] = is_end && block.touches({axis, is_upper}) ? 0 : value;
    });
  }
  return a;
}

/// Diagonally dominant and unsymmetric, with coefficients that change along the axes `varies`.
inline Stencil noisy_stencil(const Block& block, const Varies& varies) {
  Stencil a = laplacian(block);
  a.is_symmetric = false;
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    a.lower[axis] = noisy_coefficient(block, varies, 2 * axis);
    a.upper[axis] = noisy_coefficient(block, varies, 2 * axis + 1);
  }
  a.reaction = noisy_coefficient(block, varies, 6);
  return a;
}

/// The largest difference between this rank's part of a vector and the whole one; NaN if any is.
inline double distance(const Block& block, const Field& part, const Field& whole) {
  double largest = 0;
  for_each_point(block.box(), [&](const Index3& point) {
    const double difference = std::abs(part[point] - whole[block.global(point)]);
    if (std::isnan(difference) || difference > largest) largest = difference;
  });
  return largest;
}

inline bool is_zero_outside_unknowns(const Stencil& a, const Field& vector) {
  Field rest = a.make_vector();
  rest.copy_from(vector);
  for_each_point(a.unknowns, [&](const Index3& point) { rest[point] = 0; });
  return std::all_of(rest.storage(), rest.storage() + a.layout.size,
                     [](double value) { return value == 0; });
}

using Dense = std::vector<std::vector<double>>;

/// The matrix of a stencil on one rank, among the points of `box` in natural order.
inline Dense dense_matrix(const Stencil& a, const Box& box) {
  const auto number = [&](const Index3& p) {
    return ((p[2] - box.begin[2]) * box.count(1) + p[1] - box.begin[1]) * box.count(0) + p[0] -
           box.begin[0];
  };
  Dense matrix(box.size(), std::vector<double>(box.size()));
  for_each_point(box, [&](const Index3& point) {
    std::vector<double>& row = matrix[number(point)];
    row[number(point)] += a.reaction[point];
    for (int side = 0; side < 2 * a.dimensions(); ++side) {
      const auto [axis, is_upper] = Side::numbered(side);
      const double coupling = (is_upper ? a.upper : a.lower)[axis][point];
      const Index count = a.block->count()[axis];
      Index3 other = point;
      other[axis] += is_upper ? 1 : -1;
      if (a.block->grid().axes[axis].is_periodic()) other[axis] = (other[axis] + count) % count;
      row[number(point)] += coupling;
      if (box.contains(other)) row[number(other)] -= coupling;
    }
  });
  return matrix;
}

/// Replaces b by x in `box`, by Gauss–Jordan elimination of a diagonally dominant matrix.
inline void solve_dense(Dense matrix, const Box& box, Field& vector) {
  const Index size = box.size();
  Index r = 0;
  for_each_point(box, [&](const Index3& point) { matrix[r++].push_back(vector[point]); });
  for (Index pivot = 0; pivot < size; ++pivot) {
    for (r = 0; r < size; ++r) {
      const double factor = r == pivot ? 0 : matrix[r][pivot] / matrix[pivot][pivot];
      for (Index c = pivot; factor != 0 && c <= size; ++c)
        matrix[r][c] -= factor * matrix[pivot][c];
    }
  }
  r = 0;
  for_each_point(box, [&](const Index3& point) {
    vector[point] = matrix[r][size] / matrix[r][r];
    ++r;
  });
}

}  // namespace courant::test
