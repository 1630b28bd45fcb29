#include "models/flow/vortices.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace courant {
namespace {

constexpr std::size_t most_vortices = 100;

using PlanePoint = std::array<double, 2>;

/// The biquadratic interpolation on the nine nodes around one.
class NinePoints {
 public:
  NinePoints(const Block& block, const Index3& centre) : centre_(centre) {
    for (int d = 0; d < 2; ++d) {
      for (int n = 0; n < 3; ++n) {
        nodes_[d][n] = block.grid().axes[d].position(block.global(centre)[d] + n - 1);
      }
    }
  }

  PlanePoint centre() const { return {nodes_[0][1], nodes_[1][1]}; }
  double spacing(int axis) const { return 0.5 * (nodes_[axis][2] - nodes_[axis][0]); }

  /// The value of `field` at `at`, or its derivative of these orders in x and y.
  double operator()(const Field& field, const PlanePoint& at, int by_x = 0, int by_y = 0) const {
    double sum = 0;
    for (int j = 0; j < 3; ++j) {
      for (int i = 0; i < 3; ++i) {
        sum += basis(0, i, at[0], by_x) * basis(1, j, at[1], by_y) *
               field[{centre_[0] + i - 1, centre_[1] + j - 1, 0}];
      }
    }
    return sum;
  }

 private:
  /// Lagrange's, or one of its derivatives.
  double basis(int axis, int n, double at, int order) const {
    const double own = nodes_[axis][n];
    const double a = nodes_[axis][(n + 1) % 3];
    const double b = nodes_[axis][(n + 2) % 3];
    return std::array{(at - a) * (at - b), 2 * at - a - b, 2.0}[order] / ((own - a) * (own - b));
  }

  Index3 centre_;
  std::array<std::array<double, 3>, 2> nodes_{};
};

struct FoundVortex {
  /// Whether the two are too close for `grid` to tell apart.
  bool repeats(const FoundVortex& other, const Grid& grid) const {
    const auto is_close = [&](int d, double gap) {
      const Axis& axis = grid.axes[d];
      if (axis.is_periodic()) gap = std::remainder(gap, axis.max() - axis.min());
      return std::abs(gap) < spacing[d];
    };
    return is_close(0, vortex.x - other.vortex.x) && is_close(1, vortex.y - other.vortex.y);
  }

  Vortex vortex;
  PlanePoint spacing{};  ///< zero in an entry that only fills a message
};

/// Whether no neighbour is higher, or none is lower, while some differ by more than `noise`.
bool is_extreme_node(const Field& psi, const Index3& point, double noise) {
  double lowest = 0;
  double highest = 0;
  for (Index j = -1; j <= 1; ++j) {
    for (Index i = -1; i <= 1; ++i) {
      const double rise = psi[{point[0] + i, point[1] + j, 0}] - psi[point];
      lowest = std::min(lowest, rise);
      highest = std::max(highest, rise);
    }
  }
  return (lowest == 0 || highest == 0) && highest - lowest > noise;
}

/// Newton's iteration on grad ψ = 0. A saddle, or a ridge as in a parallel flow, is no vortex.
std::optional<FoundVortex> locate_vortex(const NinePoints& near, const Field& psi,
                                         const Field& omega) {
  constexpr int steps = 3;
  constexpr double least_roundness = 1e-5;
  PlanePoint at = near.centre();
  for (int step = 0; step < steps; ++step) {
    const double xx = near(psi, at, 2, 0);
    const double xy = near(psi, at, 1, 1);
    const double yy = near(psi, at, 0, 2);
    const double determinant = xx * yy - xy * xy;
    if (determinant <= least_roundness * (xx + yy) * (xx + yy)) return std::nullopt;
    const PlanePoint slope{near(psi, at, 1, 0), near(psi, at, 0, 1)};
    at[0] -= (yy * slope[0] - xy * slope[1]) / determinant;
    at[1] -= (xx * slope[1] - xy * slope[0]) / determinant;
  }
  for (int d = 0; d < 2; ++d) {
    if (std::abs(at[d] - near.centre()[d]) > 2 * near.spacing(d)) return std::nullopt;
  }
  return FoundVortex{{at[0], at[1], near(psi, at), near(omega, at)},
                     {near.spacing(0), near.spacing(1)}};
}

std::vector<FoundVortex> strongest_distinct(std::vector<FoundVortex> found, const Grid& grid) {
  std::ranges::sort(found, {}, [](const FoundVortex& one) {
    return std::tuple(-std::abs(one.vortex.psi), one.vortex.y, one.vortex.x);
  });
  std::vector<FoundVortex> kept;
  for (const FoundVortex& one : found) {
    const auto is_same = [&](const FoundVortex& other) { return one.repeats(other, grid); };
    if (one.spacing[0] > 0 && std::ranges::none_of(kept, is_same)) kept.push_back(one);
    if (kept.size() == most_vortices) break;
  }
  return kept;
}

std::vector<FoundVortex> gather_vortices(std::vector<FoundVortex> own, const Communicator& ranks) {
  constexpr int bytes = most_vortices * sizeof(FoundVortex);
  own.resize(most_vortices);
  std::vector<FoundVortex> all(most_vortices * ranks.size());
  MPI_Allgather(own.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, ranks.handle());
  return all;
}

}  // namespace

std::vector<Vortex> find_vortices(const Block& block, const Field& psi, const Field& omega) {
  double largest = 0;
  for_each_point(block.box(),
                 [&](const Index3& point) { largest = std::max(largest, std::abs(psi[point])); });
  const double noise = 1e-11 * block.communicator().max(largest);

  Box inner = block.box();
  for (int d = 0; d < 2; ++d) {
    if (block.touches({d, false})) ++inner.begin[d];
    if (block.touches({d, true})) --inner.end[d];
  }
  std::vector<FoundVortex> own;
  for_each_point(inner, [&](const Index3& point) {
    if (!is_extreme_node(psi, point, noise)) return;
    if (const auto one = locate_vortex(NinePoints(block, point), psi, omega)) own.push_back(*one);
  });

  const auto all = gather_vortices(strongest_distinct(own, block.grid()), block.communicator());
  std::vector<Vortex> vortices;
  for (const FoundVortex& one : strongest_distinct(all, block.grid())) {
    vortices.push_back(one.vortex);
  }
  return vortices;
}

}  // namespace courant
