#include "input/data/used_data.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "base/splitmix.hpp"
#include "input/data/sampled_data.hpp"

namespace courant {
namespace {

/// Up to so many samples in space all count. Of more, those between the grid's points do not.
constexpr Index most_dense_samples = 1 << 22;

/// Equal for equal numbers, and for all NaNs.
std::uint64_t hash_of_number(std::uint64_t seed, double value) {
  const double plain = std::isnan(value) ? not_a_number : value + 0.0;
  return splitmix(seed ^ std::bit_cast<std::uint64_t>(plain));
}

/// From the first knot that matters in `span` to just past the last. One that only the rounding of
/// an end would bring in does not matter.
std::array<Index, 2> knots_used(const DataAxis& axis, const Interval& span) {
  constexpr double rounding = 1e-9;
  const std::vector<double>& x = axis.knots();
  if ((span.upper < x.front() && !axis.locate(span.upper)) ||
      (span.lower > x.back() && !axis.locate(span.lower))) {
    return {0, 0};
  }
  auto [first, last] = axis.knots_around(span);
  if (axis.wraps(span)) return {first, last + 1};
  if (first < last && x[first + 1] - span.lower < rounding * (x[first + 1] - x[first])) ++first;
  if (first < last && span.upper - x[last - 1] < rounding * (x[last] - x[last - 1])) --last;
  return {first, last + 1};
}

/// Those of `knots` that lie next to a point or a face of the grid. If `axis` is none of the
/// grid's, to as many even steps over `span`.
std::vector<Index> knots_near_points(std::vector<Index> knots, const DataAxis& axis,
                                     const Interval& span, const Grid& grid) {
  const auto own = std::ranges::find(grid.axes, axis.name(), &Axis::name);
  const Axis line = own != grid.axes.end() ? *own
                                           : Axis(axis.name(), std::ranges::max(grid.points()),
                                                  Centering::node, span.lower, span.upper);
  if (std::ssize(knots) <= 4 * line.points()) return knots;
  std::vector<bool> is_near(axis.knots().size() + 1);
  for (Index i = 0; i <= line.points(); ++i) {
    for (const double x : {line.face(i), line.position(i)}) {
      const auto spot = axis.locate(std::clamp(x, span.lower, span.upper));
      if (spot) is_near[spot->interval] = is_near[spot->interval + 1] = true;
    }
  }
  std::erase_if(knots, [&](Index knot) { return !is_near[knot]; });
  return knots;
}

}  // namespace

const std::string& UsedData::source() const { return samples->source(); }

UsedDataSum::UsedDataSum(UsedData data, const Grid& grid, int part, int parts)
    : data_(std::move(data)) {
  const std::vector<DataAxis>& axes = data_.samples->axes();
  const auto size = [&] {
    return std::ssize(knots_[0]) * std::ssize(knots_[1]) * std::ssize(knots_[2]);
  };
  for (int d = 0; d < std::ssize(axes); ++d) {
    for (const char letter : axes[d].name()) seeds_[d] = splitmix(seeds_[d] + letter);
    if (axes[d].name() == "t") {
      time_axis_ = d;
      continue;
    }
    const auto [begin, end] = knots_used(axes[d], data_.spans[d]);
    knots_[d].resize(end - begin);
    std::iota(knots_[d].begin(), knots_[d].end(), begin);
  }
  const bool is_dense = size() <= most_dense_samples;
  for (int d = 0; d < std::ssize(axes) && !is_dense; ++d) {
    if (d == time_axis_) continue;
    knots_[d] = knots_near_points(std::move(knots_[d]), axes[d], data_.spans[d], grid);
  }
  const Index each = (size() + parts - 1) / parts;
  share_ = {part * each, std::min((part + 1) * each, size())};
}

std::uint64_t UsedDataSum::up_to(double time) {
  std::array<Index, 2> times{0, 1};
  if (time_axis_ >= 0) {
    times = knots_used(data_.samples->axes()[time_axis_],
                       {0, std::min(time, data_.spans[time_axis_].upper)});
  }
  if (times[1] - times[0] < times_summed_) sum_ = times_summed_ = 0;
  const Index nx = std::ssize(knots_[0]);
  const Index ny = std::ssize(knots_[1]);
  for (; times[0] + times_summed_ < times[1]; ++times_summed_) {
    std::uint64_t sum = 0;
    for (Index n = share_[0]; n < share_[1]; ++n) {
      Index3 knot{knots_[0][n % nx], knots_[1][n / nx % ny], knots_[2][n / nx / ny]};
      if (time_axis_ >= 0) knot[time_axis_] = times[0] + times_summed_;
      sum += hash_at(knot);
    }
    sum_ += sum;
  }
  return sum_;
}

std::uint64_t UsedDataSum::hash_at(Index3 knot) const {
  const std::vector<DataAxis>& axes = data_.samples->axes();
  std::uint64_t place = 0;
  for (std::size_t d = 0; d < axes.size(); ++d) {
    place += hash_of_number(seeds_[d], axes[d].knots()[knot[d]]);
    knot[d] = axes[d].sample(knot[d]);
  }
  return hash_of_number(place, data_.samples->value(knot));
}

}  // namespace courant
