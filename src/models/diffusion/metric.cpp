#include "models/diffusion/metric.hpp"

namespace courant {

Metric::Metric(const Block& block) : block_(block) {
  for (int d = 0; d < 3; ++d) {
    const Axis& axis = grid().axes[d];
    const Index first = block.offset()[d];
    for (Index i = first - 1; i <= first + block.count()[d] + 1; ++i) {
      const double position = axis.position(i);
      const double face = axis.face(i);
      entries_[d].push_back({position,
                             axis.is_periodic() ? face : std::clamp(face, axis.min(), axis.max()),
                             axis.is_uniform() ? axis.width(i) : position - axis.position(i - 1),
                             grid().volume(d, i)});
    }
  }
}

Place Metric::place(const Index3& point) const {
  return {{position(0, point[0]), position(1, point[1]), position(2, point[2])},
          block_.global(point)};
}

/// The nodes at r = 0 are one point. Taking their ring N times shorter than it is ties them N²
/// times more tightly, which leaves differences between them of third order.
double Metric::scale(int axis, Index i) const {
  if (!is_angle(axis)) return 1;
  if (position(0, i) > 0) return position(0, i);
  return face(0, i + 1) / static_cast<double>(2 * grid().axes[0].cells());
}

Both<double> Metric::weights(int axis, Index i) const {
  const double volume = entry(axis, i).volume;
  return {grid().area(axis, face(axis, i)) / volume, grid().area(axis, face(axis, i + 1)) / volume};
}

Both<double> Metric::weights(int axis, Index i, const Both<double>& reach) const {
  const auto area = [&](double offset) { return grid().area(axis, position(axis, i) + offset); };
  const double mean_area =
      (area(-reach[0]) + 4 * area((reach[1] - reach[0]) / 2) + area(reach[1])) / 6;
  const double volume = mean_area * (reach[0] + reach[1]);
  return {area(-reach[0]) / volume, area(reach[1]) / volume};
}

}  // namespace courant
