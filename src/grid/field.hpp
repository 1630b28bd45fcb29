#pragma once

#include <algorithm>

#include "base/buffer.hpp"
#include "grid/box.hpp"

namespace courant {

/// How a block's values lie in memory. Each row's first owned point starts a cache line, and a
/// whole pack can be read or written at any point, ghosts included. Strides are odd numbers of
/// cache lines, so that the points of a line along y or z spread over all cache sets.
struct Layout {
  Layout() = default;
  /// With `ghosts` layers on both sides of each of the first `dimensions` axes.
  Layout(const Index3& points, int dimensions, Index ghosts);

  /// Relative to the first owned point.
  Index offset(const Index3& point) const {
    return point[0] + point[1] * stride[1] + point[2] * stride[2];
  }
  Box box() const { return {{0, 0, 0}, count}; }

  Index3 count{};
  Index3 ghost{};
  Index3 stride{};
  Index origin = 0;  ///< doubles before the first owned point
  Index size = 0;    ///< doubles in all
};

/// One variable on a block, zero at first.
class Field {
 public:
  Field() = default;
  explicit Field(const Layout& layout)
      : layout_(layout), owned_(layout.size), storage_(owned_.data()) {}
  /// A view of `layout.size` doubles that belong to someone else.
  Field(const Layout& layout, double* storage) : layout_(layout), storage_(storage) {}

  const Layout& layout() const { return layout_; }

  void fill(double value) { std::fill_n(storage_, layout_.size, value); }
  /// From a field of the same layout, ghosts included.
  void copy_from(const Field& other) { std::copy_n(other.storage_, layout_.size, storage_); }

  /// All `layout().size` values, ghosts and padding included.
  double* storage() { return storage_; }
  const double* storage() const { return storage_; }
  /// The first owned point.
  double* data() { return storage_ + layout_.origin; }
  const double* data() const { return storage_ + layout_.origin; }
  double* row(Index j, Index k) { return data() + layout_.offset({0, j, k}); }
  const double* row(Index j, Index k) const { return data() + layout_.offset({0, j, k}); }
  double& operator[](const Index3& point) { return data()[layout_.offset(point)]; }
  double operator[](const Index3& point) const { return data()[layout_.offset(point)]; }

 private:
  Layout layout_;
  Buffer owned_;
  double* storage_ = nullptr;
};

}  // namespace courant
