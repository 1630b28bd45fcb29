#include "linear/stencil.hpp"

#include <cmath>

#include "base/numbers.hpp"
#include "linear/stencil_row.hpp"

namespace courant {
namespace {

/// A stored x is off by half a unit in its last place, and a few operations add their own.
constexpr double rounding = 2 * machine_epsilon;

template <class Keep>
ResidualNorms measure_residual(const Stencil& a, const Field& b, const Field& x, Keep&& keep) {
  const FilledGhosts ghosts(*a.block, x);
  const double* right = b.data();
  const Index ahead = 2 * a.layout.stride[1];
  Pack whole(0);
  Pack significant(0);
  for_each_unknown_pack(a, x, [&](const auto& row, Index at, Index i, const Mask& is_unknown) {
    prefetch(right + at + ahead);
    const Pack r = select(is_unknown, load(right + at) - row.product(i), Pack(0));
    const Pack noise = rounding * (abs(load(right + at)) + row.magnitude(i));
    const Pack kept = select(abs(r) <= noise && noise < Pack(INFINITY), Pack(0), r);
    whole = mul_add(r, r, whole);
    significant = mul_add(kept, kept, significant);
    keep(at, kept);
  });
  std::array sums{lane_sum(whole), lane_sum(significant)};
  a.block->communicator().reduce(sums, {});
  return {std::sqrt(sums[0]), std::sqrt(sums[1])};
}

}  // namespace

double Stencil::diagonal(const Index3& point) const {
  double sum = reaction[point];
  for (int axis = 0; axis < dimensions(); ++axis) sum += lower[axis][point] + upper[axis][point];
  return sum;
}

// The ghosts are scratch, even of a vector that is otherwise only read.
FilledGhosts::FilledGhosts(const Block& block, const Field& vector, bool with_corners)
    : block_(block),
      halo_(block),
      view_(vector.layout(), const_cast<double*>(vector.storage())),
      with_corners_(with_corners) {
  refresh();
}

void FilledGhosts::refresh() {
  if (with_corners_) {
    halo_.exchange_with_corners({&view_, 1});
  } else {
    halo_.exchange({&view_, 1});
  }
}

FilledGhosts::~FilledGhosts() {
  const Layout& layout = view_.layout();
  Box across = layout.box();
  for (int axis = 0; axis < block_.dimensions(); ++axis) {
    for (const bool is_upper : {false, true}) {
      if (block_.touches({axis, is_upper})) continue;
      const Index layer = is_upper ? layout.count[axis] : -1;
      for_each_point(across.with(axis, layer, layer + 1),
                     [&](const Index3& point) { view_[point] = 0; });
    }
    across = across.with(axis, -1, layout.count[axis] + 1);
  }
}

void apply(const Stencil& a, const Field& x, Field& y) {
  const FilledGhosts ghosts(*a.block, x);
  double* out = y.data();
  for_each_unknown_pack(a, x, [=](const auto& row, Index at, Index i, const Mask& is_unknown) {
    store(out + at, select(is_unknown, row.product(i), Pack(0)));
  });
}

void residual(const Stencil& a, const Field& b, const Field& x, Field& r) {
  const FilledGhosts ghosts(*a.block, x);
  const double* right = b.data();
  double* out = r.data();
  for_each_unknown_pack(a, x, [=](const auto& row, Index at, Index i, const Mask& is_unknown) {
    store(out + at, select(is_unknown, load(right + at) - row.product(i), Pack(0)));
  });
}

ResidualNorms significant_residual(const Stencil& a, const Field& b, const Field& x, Field& r) {
  return measure_residual(a, b, x,
                          [out = r.data()](Index at, const Pack& kept) { store(out + at, kept); });
}

ResidualNorms residual_norms(const Stencil& a, const Field& b, const Field& x) {
  return measure_residual(a, b, x, [](Index /*at*/, const Pack& /*kept*/) {});
}

double norm(const Block& block, const Field& x) {
  Pack sum(0);
  for (Index i = 0; i < x.layout().size; i += lanes) {
    const Pack value = load(x.storage() + i);
    sum = mul_add(value, value, sum);
  }
  return std::sqrt(block.communicator().sum(lane_sum(sum)));
}

void add_scaled(Field& y, double factor, const Field& x) {
  double* to = y.storage();
  const double* from = x.storage();
  for (Index i = 0, size = x.layout().size; i < size; i += lanes) {
    store(to + i, load(to + i) + factor * load(from + i));
  }
}

std::array<std::vector<double>, 3> axis_volumes(const Block& block) {
  std::array<std::vector<double>, 3> volumes;
  for (int axis = 0; axis < 3; ++axis) {
    for (Index i = 0; i < block.count()[axis]; ++i) {
      volumes[axis].push_back(block.grid().volume(axis, block.offset()[axis] + i));
    }
  }
  return volumes;
}

Coefficient point_volumes(const Block& block) {
  const auto factors = axis_volumes(block);
  Varies varies{};
  for (int axis = 0; axis < 3; ++axis) {
    varies[axis] = std::ranges::count(factors[axis], factors[axis][0]) < std::ssize(factors[axis]);
  }
  Coefficient volumes(block.count(), varies);
  for_each_point(volumes.stored(), [&](const Index3& point) {
    volumes[point] = factors[0][point[0]] * factors[1][point[1]] * factors[2][point[2]];
  });
  return volumes;
}

}  // namespace courant
