#pragma once

#include "base/buffer.hpp"
#include "grid/box.hpp"

namespace courant {

/// Values at the points of a box, packed with x fastest.
class Patch {
 public:
  explicit Patch(const Box& box) : box_(box), values_(box.size()) {}

  const Box& box() const { return box_; }
  double* data() { return values_.data(); }
  double& operator[](const Index3& point) { return values_[place(point)]; }
  const double& operator[](const Index3& point) const { return values_[place(point)]; }
  /// How far apart in memory neighbours along `axis` are.
  Index stride(int axis) const { return axis == 0 ? 1 : box_.count(axis - 1) * stride(axis - 1); }

  /// Copies the values in `part` to `out`, packed likewise.
  void read(const Box& part, double* out) const {
    for_each_point(part, [&](const Index3& point) { *out++ = (*this)[point]; });
  }

 private:
  Index place(const Index3& point) const {
    const Index row = point[1] - box_.begin[1] + box_.count(1) * (point[2] - box_.begin[2]);
    return point[0] - box_.begin[0] + box_.count(0) * row;
  }

  Box box_;
  Buffer values_;
};

}  // namespace courant
