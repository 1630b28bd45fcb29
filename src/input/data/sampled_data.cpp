#include "input/data/sampled_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "base/numbers.hpp"
#include "base/simd.hpp"

namespace courant {
namespace {

/// Up to so many knots are visited one by one for a bound.
constexpr Index few_knots = 64;

/// Up to `n`, and at least 1.
Index largest_power_of_two(Index n) {
  return static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(std::max<Index>(n, 1))));
}

/// The broken line through the points (`knots[i]`, `value(i)`).
template <class Value>
struct BrokenLine {
  double at(const DataAxis::Spot& spot, int order) const {
    const Index i = spot.interval;
    if (order == 0 && spot.fraction == 0) return value(i);
    if (order > std::min<Index>(last(), 2)) return 0;
    if (order == 2) return curvature(spot.fraction < 0.5 ? i : i + 1);
    if (order == 1) return slope(i);
    if (spot.fraction == 1) return value(i + 1);
    if (spot.fraction < 0) return continued(i, i + 1, spot.fraction * width(i));
    if (spot.fraction > 1) return continued(i + 1, i - 1, (spot.fraction - 1) * width(i));
    const double lower = value(i);
    return lower + spot.fraction * (value(i + 1) - lower);
  }

  Index last() const { return std::ssize(knots) - 1; }
  double width(Index i) const { return knots[i + 1] - knots[i]; }
  double slope(Index i) const { return (value(i + 1) - value(i)) / width(i); }

  /// The kink at a knot, spread from midpoint to midpoint. It tends to the second derivative of
  /// what was sampled, which the line's own, zero, does not.
  double curvature(Index knot) const {
    const Index i = std::clamp<Index>(knot, 1, last() - 1);
    return 2 * (slope(i) - slope(i - 1)) / (width(i - 1) + width(i));
  }

  /// Past the knot `end`, by the gentler slope of the outer interval and the `inner` one next to
  /// it: second order for smooth data, and no overshoot at a jump.
  double continued(Index end, Index inner, double distance) const {
    const double outer_slope = slope(end == 0 ? 0 : end - 1);
    const double inner_slope = last() > 1 ? slope(inner) : outer_slope;
    const double gentler =
        std::abs(outer_slope) < std::abs(inner_slope) ? outer_slope : inner_slope;
    const double nearest = value(end);
    const double result = nearest + (outer_slope * inner_slope > 0 ? gentler * distance : 0);
    constexpr double rounding = 1e-12;
    return stays_positive && nearest > 0 && result < -rounding * nearest ? nearest : result;
  }

  const std::vector<double>& knots;
  const Value& value;
  bool stays_positive;
};

}  // namespace

SampledData::SampledData(std::string source, std::vector<DataAxis> axes, Reader read,
                         DataRemarks remarks)
    : source_(std::move(source)),
      axes_(std::move(axes)),
      read_(std::move(read)),
      remarks_(std::move(remarks)) {}

std::string SampledData::describe(const DataAxis& axis) const {
  return fmt::format("{} covers {}", source_, axis.describe());
}

template <int Axes>
double SampledData::blend(const Spots& spots, const Orders& orders, Index3 sample) const {
  if constexpr (Axes == 0) {
    return read_(sample);
  } else {
    constexpr int d = Axes - 1;
    const auto value = [&](Index knot) {
      sample[d] = axes_[d].sample(knot);
      return blend<d>(spots, orders, sample);
    };
    return BrokenLine<decltype(value)>{axes_[d].knots(), value, stays_positive_}.at(spots[d],
                                                                                    orders[d]);
  }
}

double SampledData::at(const Point& point, const Orders& orders) const {
  Spots spots;
  for (std::size_t d = 0; d < axes_.size(); ++d) {
    const std::optional<DataAxis::Spot> spot = axes_[d].locate(point[d]);
    if (!spot) return not_a_number;
    spots[d] = *spot;
  }
  const double result = axes_.size() == 1   ? blend<1>(spots, orders, {})
                        : axes_.size() == 2 ? blend<2>(spots, orders, {})
                                            : blend<3>(spots, orders, {});
  if (std::isnan(result)) latest_gap_ = point;
  return result;
}

/// A large box is widened to whole blocks, whose size is a power of two, so that its range serves
/// many neighbours. Each range is made up of its halves', so no sample is read twice.
Interval SampledData::range_of(const Box& knots) const {
  Interval range = Interval::empty();
  if (knots.size() <= few_knots) {
    for_each_point(knots, [&](Index3 knot) {
      for (std::size_t d = 0; d < axes_.size(); ++d) knot[d] = axes_[d].sample(knot[d]);
      range = hull(range, Interval::point(read_(knot)));
    });
    return range;
  }
  Box wide = knots;
  int longest = 0;
  for (int d = 0; d < std::ssize(axes_); ++d) {
    const Index block = largest_power_of_two(knots.count(d) / 4);
    wide.begin[d] = knots.begin[d] / block * block;
    wide.end[d] = std::min(round_up(knots.end[d], block), std::ssize(axes_[d].knots()));
    if (wide.count(d) > wide.count(longest)) longest = d;
  }
  const auto known = ranges_.find({wide.begin, wide.end});
  if (known != ranges_.end()) return known->second;
  const Index half = largest_power_of_two(wide.count(longest) / 2);
  const Index cut = round_up(wide.begin[longest] + 1, half);
  range = hull(range_of(wide.with(longest, wide.begin[longest], cut)),
               range_of(wide.with(longest, cut, wide.end[longest])));
  if (wide.size() > 16 * few_knots) ranges_[{wide.begin, wide.end}] = range;
  return range;
}

/// Between knots the data are linear along each axis, so their extremes lie at the box's corners
/// and where its edges and faces cross the knots. In a large box the samples bound them.
Interval SampledData::bounds(const std::array<Interval, 3>& box, const Orders& orders) const {
  Box knots;
  for (int d = 0; d < std::ssize(axes_); ++d) {
    const auto [first, last] = axes_[d].knots_around(box[d]);
    knots = knots.with(d, first, last + 1);
  }
  if (knots.size() > few_knots) return orders == Orders{} ? range_of(knots) : Interval::whole();
  Box stops;
  for (int d = 0; d < std::ssize(axes_); ++d) stops = stops.with(d, -1, knots.count(d) + 1);
  Interval range = Interval::empty();
  for_each_point(stops, [&](const Index3& stop) {
    Point point{};
    for (int d = 0; d < std::ssize(axes_); ++d) {
      const std::vector<double>& all = axes_[d].knots();
      const Interval& span = box[d];
      if (stop[d] < 0 || stop[d] == knots.count(d)) {
        point[d] = stop[d] < 0 ? span.lower : span.upper;
      } else {
        const double knot = all[knots.begin[d] + stop[d]];
        point[d] = axes_[d].wraps(span) ? knot : std::clamp(knot, span.lower, span.upper);
      }
    }
    range = hull(range, Interval::point(at(point, orders)));
  });
  return range;
}

bool SampledData::is_huge() const {
  Index samples = 1;
  for (const DataAxis& axis : axes_) samples *= std::ssize(axis.knots());
  return samples > Index{1} << 24;
}

std::string SampledData::explain_gap(const Point& point) const {
  Box around;
  for (int d = 0; d < std::ssize(axes_); ++d) {
    const std::optional<DataAxis::Spot> spot = axes_[d].locate(point[d]);
    if (!spot) return fmt::format("{}, not {:.7g}", describe(axes_[d]), point[d]);
    const Index knots = std::ssize(axes_[d].knots());
    around = around.with(d, spot->interval, std::min(spot->interval + 2, knots));
  }
  std::string text = source_ + " is not finite near there";
  for_each_point(around, [&](const Index3& knot) {
    Index3 sample{};
    std::string place;
    for (std::size_t d = 0; d < axes_.size(); ++d) {
      sample[d] = axes_[d].sample(knot[d]);
      place += fmt::format("{}{} = {:g}", d == 0 ? "" : ", ", axes_[d].name(),
                           axes_[d].knots()[sample[d]]);
    }
    const double value = read_(sample);
    if (std::isfinite(value)) return;
    text = fmt::format("{} is {} at {}", source_, std::isnan(value) ? "NaN" : "infinite", place);
    const std::string cause = remarks_.why_missing ? remarks_.why_missing(sample) : "";
    if (!cause.empty()) text += ", where a value is missing: " + cause;
  });
  return text;
}

}  // namespace courant
