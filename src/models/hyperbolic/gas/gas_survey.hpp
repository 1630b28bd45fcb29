#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "models/common/missing_angle.hpp"
#include "models/hyperbolic/gas/ideal_gas.hpp"
#include "models/hyperbolic/law.hpp"

namespace courant {

/// Gathers a gas's `Survey` in one pass through memory.
template <int D>
class GasSurvey {
 public:
  GasSurvey(const IdealGas<D>& gas, const Block& block, CourantNorm norm) : gas_(gas), norm_(norm) {
    const Grid& grid = block.grid();
    for (int axis = 0; axis < 3; ++axis) {
      weights_[axis].resize(block.count()[axis] + lanes);
      inverse_widths_[axis].resize(block.count()[axis] + lanes);
      for (Index i = 0; i < block.count()[axis]; ++i) {
        const Index cell = block.offset()[axis] + i;
        weights_[axis][i] = grid.volume(axis, cell) * (axis == 0 ? missing_angle(grid) : 1);
        inverse_widths_[axis][i] = inverse_width_of(grid, axis, cell);
      }
    }
    extremes_.lowest.fill(Pack(infinity));
    extremes_.highest.fill(Pack(-infinity));
  }

  [[gnu::flatten]] void add_row(std::span<const Field> state, Index j, Index k) {
    std::array<const double*, count> rows{};
    for (int c = 0; c < count; ++c) rows[c] = state[c].row(j, k);
    const Index length = state.front().layout().count[0];
    std::array<Pack, 3> inverse_width{Pack(0), inverse_widths_[1][j], inverse_widths_[2][k]};
    Extremes extremes = extremes_;
    Values sums;
    sums.fill(Pack(0));
    const auto add_pack = [&](Index i, auto read) {
      const auto q = Conserved<D>::of([&](int c) { return read(rows[c] + i); });
#pragma GCC unroll 5
      for (int c = 0; c < count; ++c) {
        prefetch(rows[c] + i + prefetch_distance);
        sums[c] = mul_add(load(&weights_[0][i]), q[c], sums[c]);
      }
      inverse_width[0] = load(&inverse_widths_[0][i]);
      add_cells(gas_.primitive(q), inverse_width, extremes);
    };
    Index i = 0;
    for (; i + lanes <= length; i += lanes) add_pack(i, load);
    if (i < length) {
      // Lanes past the row's end repeat a cell, with no weight and no speed along x.
      add_pack(i, [&](const double* at) {
        return select(first_lanes(length - i), load(at), Pack(*at));
      });
    }
    extremes_ = extremes;
#pragma GCC unroll 5
    for (int c = 0; c < count; ++c) totals_[c].add(weights_[1][j] * weights_[2][k] * sums[c]);
  }

  Survey result() const {
    Survey survey;
    for (int c = 0; c < count; ++c) {
      survey.totals.push_back(lane_sum(totals_[c].sum));
      survey.minima.push_back(std::ranges::min(to_array(extremes_.lowest[c])));
      survey.maxima.push_back(std::ranges::max(to_array(extremes_.highest[c])));
    }
    survey.step_limit =
        all(extremes_.is_valid) ? 1 / std::ranges::max(to_array(extremes_.rate)) : 0;
    return survey;
  }

 private:
  static constexpr int count = D + 2;
  static constexpr Index prefetch_distance = 32 * line_doubles;
  using Values = std::array<Pack, count>;

  /// Kahan's compensated sum, whose error does not grow with the number of rows.
  struct Total {
    Pack sum = Pack(0);
    Pack excess = Pack(0);  ///< what rounding has added to the sum

    void add(const Pack& value) {
      const Pack term = value - excess;
      const Pack next = sum + term;
      excess = (next - sum) - term;
      sum = next;
    }
  };

  struct Extremes {
    Values lowest;
    Values highest;
    Pack rate = Pack(0);  ///< the Courant number per unit time
    Mask is_valid = Mask(true);
  };

  /// Along a radius, the area of a cell's outer face over its volume: that face can empty it.
  static double inverse_width_of(const Grid& grid, int axis, Index i) {
    const Axis& line = grid.axes[axis];
    if (axis > 0 || grid.coordinates == Coordinates::cartesian) return 1 / line.width(i);
    return grid.area(0, line.edge(i + 1)) / grid.volume(0, i);
  }

  static std::array<double, lanes> to_array(const Pack& pack) {
    std::array<double, lanes> values{};
    store(values.data(), pack);
    return values;
  }

  void add_cells(const Primitive<D>& w, const std::array<Pack, 3>& inverse_width,
                 Extremes& extremes) const {
    const Pack sound = gas_.sound_speed(w);
    Pack rate(0);
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      const Pack along = (abs(w.velocity[d]) + sound) * inverse_width[d];
      rate = norm_ == CourantNorm::sum ? rate + along : max(rate, along);
    }
    extremes.rate = max(extremes.rate, rate);
    extremes.is_valid = extremes.is_valid && w.rho > Pack(0) && sound >= Pack(0);
#pragma GCC unroll 5
    for (int c = 0; c < count; ++c) {
      extremes.lowest[c] = min(extremes.lowest[c], w[c]);
      extremes.highest[c] = max(extremes.highest[c], w[c]);
    }
  }

  IdealGas<D> gas_;
  CourantNorm norm_;
  std::array<std::vector<double>, 3> weights_;
  std::array<std::vector<double>, 3> inverse_widths_;
  Extremes extremes_;
  std::array<Total, count> totals_;
};

}  // namespace courant
