#pragma once

#include <array>

#include "base/buffer.hpp"
#include "base/simd.hpp"
#include "grid/box.hpp"

namespace courant {

/// Which axes something changes along.
using Varies = std::array<bool, 3>;

inline Varies operator|(const Varies& a, const Varies& b) {
  return {a[0] || b[0], a[1] || b[1], a[2] || b[2]};
}

/// A value for each point of a block, stored only along the axes where it varies: one number, a
/// vector per axis, a plane or a whole field.
class Coefficient {
 public:
  /// One row, a pack at a time.
  struct Row {
    Pack operator()(Index i) const { return values != nullptr ? load(values + i) : uniform; }

    const double* values;  ///< null if the row is `uniform`
    Pack uniform;
  };

  explicit Coefficient(double value = 0) : values_(1) { values_[0] = value; }
  /// Zero, on a block of `count` points.
  Coefficient(const Index3& count, const Varies& varies) : varies_(varies) {
    Index size = 1;
    for (int axis = 0; axis < 3; ++axis) {
      if (!varies[axis]) continue;
      stored_.end[axis] = count[axis];
      stride_[axis] = size;
      size *= axis == 0 ? round_up(count[0], line_doubles) : count[axis];
    }
    values_ = Buffer(size);
  }

  const Varies& varies() const { return varies_; }
  /// The points to set: index 0 stands for all of an axis along which nothing varies.
  const Box& stored() const { return stored_; }

  double& operator[](const Index3& point) { return values_[offset(point)]; }
  double operator[](const Index3& point) const { return values_[offset(point)]; }
  /// A stored row. If it varies along x, it is padded to whole packs.
  double* data(Index j, Index k) { return &values_[offset({0, j, k})]; }
  const double* data(Index j, Index k) const { return &values_[offset({0, j, k})]; }
  Row row(Index j, Index k) const { return {varies_[0] ? data(j, k) : nullptr, Pack(*data(j, k))}; }

 private:
  Index offset(const Index3& point) const {
    return point[0] * stride_[0] + point[1] * stride_[1] + point[2] * stride_[2];
  }

  Varies varies_{};
  Box stored_;
  Index3 stride_{};
  Buffer values_;
};

}  // namespace courant
