// Axis by axis. The centre of coarse cell i lies between those of the fine cells 2i and 2i + 1; its
// value is that of the polynomial through the nearest fine values that are not NaN.
#include "study/convergence/restriction.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/numbers.hpp"
#include "study/convergence/gather.hpp"

namespace courant {
namespace {

constexpr Index most_points = 6;
constexpr Index least_points = 4;

/// The fine indices from `begin` up to `end`.
struct Window {
  Index begin = 0;
  Index end = 0;

  Index size() const { return end - begin; }
  bool operator==(const Window&) const = default;
};

/// Takes lines of fine values to the coarse points of one block, along one axis.
class LineRestriction {
 public:
  LineRestriction(const Block& fine, const Block& coarse, int axis)
      : fine_(fine.grid().axes[axis]),
        coarse_(coarse.grid().axes[axis]),
        first_(coarse.offset()[axis]),
        ratio_(fine_.cells() / coarse_.cells()),
        interpolates_(ratio_ > 1 && fine_.centering() == Centering::cell),
        rules_(interpolates_ ? coarse.count()[axis] : 0) {
    // A window that is wholly on one side reaches this far past a cell's own two points.
    const Index reach = interpolates_ ? most_points - 1 : 0;
    needed_ = {std::max<Index>(ratio_ * first_ - reach, 0),
               std::min(ratio_ * (first_ + coarse.count()[axis]) + reach, fine_.points())};
  }

  const Window& needed() const { return needed_; }

  /// The value at the block's point `local`, from the `needed` values, which are `stride` apart.
  double value(Index local, const double* line, Index stride) {
    const auto at = [&](Index i) { return line[(i - needed_.begin) * stride]; };
    const Index child = ratio_ * (first_ + local);
    if (!interpolates_) return at(child);

    const Window window = choose_window(child + 1, at);
    if (window.size() < std::min(least_points, fine_.points())) {
      return not_a_number;
    }
    Rule& rule = rules_[local];
    if (rule.window != window) rule = lagrange_rule(window, coarse_.position(first_ + local));
    double sum = 0;
    for (Index i = 0; i < window.size(); ++i) sum += rule.weights[i] * at(window.begin + i);
    return sum;
  }

 private:
  struct Rule {
    Window window;
    std::array<double, most_points> weights{};
  };

  /// Grows both ways from between `middle - 1` and `middle`, until a NaN or the axis's end.
  template <class Values>
  Window choose_window(Index middle, const Values& at) const {
    const auto is_usable = [&](Index i) {
      return i >= needed_.begin && i < needed_.end && !std::isnan(at(i));
    };
    Window window{middle, middle};
    for (Index round = 0; round < most_points; ++round) {
      if (window.size() < most_points && is_usable(window.begin - 1)) --window.begin;
      if (window.size() < most_points && is_usable(window.end)) ++window.end;
    }
    return window;
  }

  Rule lagrange_rule(const Window& window, double x) const {
    std::array<double, most_points> nodes{};
    for (Index i = 0; i < window.size(); ++i) nodes[i] = fine_.position(window.begin + i);
    Rule rule{window};
    for (Index i = 0; i < window.size(); ++i) {
      rule.weights[i] = 1;
      for (Index j = 0; j < window.size(); ++j) {
        if (j != i) rule.weights[i] *= (x - nodes[j]) / (nodes[i] - nodes[j]);
      }
    }
    return rule;
  }

  const Axis& fine_;
  const Axis& coarse_;
  Index first_;
  Index ratio_;
  bool interpolates_;
  /// The last one used at each coarse point, which the next line most likely needs again.
  std::vector<Rule> rules_;
  Window needed_;
};

}  // namespace

Patch restrict_field(const FieldReader& solution, std::size_t field, const Block& fine,
                     const Block& coarse) {
  std::vector<LineRestriction> lines;
  Box needed;
  for (int axis = 0; axis < coarse.dimensions(); ++axis) {
    const Window window = lines.emplace_back(fine, coarse, axis).needed();
    needed = needed.with(axis, window.begin, window.end);
  }

  Patch values = gather(solution, field, fine, needed);
  for (int axis = 0; axis < coarse.dimensions(); ++axis) {
    Patch coarser(values.box().with(axis, 0, coarse.count()[axis]));
    for_each_point(coarser.box(), [&](const Index3& point) {
      Index3 start = point;
      start[axis] = needed.begin[axis];
      coarser[point] = lines[axis].value(point[axis], &values[start], values.stride(axis));
    });
    values = std::move(coarser);
  }
  return values;
}

}  // namespace courant
