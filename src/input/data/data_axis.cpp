#include "input/data/data_axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"

namespace courant {
namespace {

/// The part of a range by which its ends may fall short, having been saved in rounded digits.
constexpr double range_slack = 1e-6;

}  // namespace

DataAxis::DataAxis(std::string name, std::vector<double> knots, const std::array<double, 2>& reach,
                   std::array<std::string, 2> notes)
    : name_(std::move(name)),
      knots_(std::move(knots)),
      samples_(std::ssize(knots_)),
      reach_(reach),
      notes_(std::move(notes)),
      ghosts_from_{-infinity, infinity} {}

void DataAxis::fit(const VariableSpan& span) {
  for (const int end : {0, 1}) {
    if (reaches(span.points[end])) ghosts_from_[end] = span.domain[end];
  }
  if (span.is_periodic && samples_ > 1) close_period(span.domain);
}

/// Samples fill a period if they lie within it, and leave no more than an outer interval open.
void DataAxis::close_period(const std::array<double, 2>& domain) {
  const double period = domain[1] - domain[0];
  const double slack = range_slack * period;
  if (knots_.front() < domain[0] - slack || knots_.back() > domain[1] + slack) return;
  const double opening = knots_.front() + period - knots_.back();
  const double outer = std::max(knots_[1] - knots_[0], knots_.back() - knots_[samples_ - 2]);
  if (opening > outer + slack && !(reaches(domain[0]) && reaches(domain[1]))) return;
  period_ = period;
  if (opening > slack) knots_.push_back(knots_.front() + period);
}

bool DataAxis::reaches(double x) const {
  const double slack = range_slack * (reach_[1] - reach_[0]);
  return x >= reach_[0] - slack && x <= reach_[1] + slack;
}

std::optional<DataAxis::Spot> DataAxis::locate(double x) const {
  if (!(x >= knots_.front() && x <= knots_.back())) {
    if (!std::isfinite(x)) return std::nullopt;
    if (period_ > 0) {
      x -= period_ * std::floor((x - knots_.front()) / period_);
    } else if (!reaches(x) && x >= ghosts_from_[0] && x <= ghosts_from_[1]) {
      return std::nullopt;
    }
  }
  if (samples_ == 1) return Spot{};
  Index& i = latest_interval_;
  if (x < knots_[i] || x >= knots_[i + 1]) {
    i = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, x) - knots_.begin() - 1;
  }
  return Spot{i, (x - knots_[i]) / (knots_[i + 1] - knots_[i])};
}

std::array<Index, 2> DataAxis::knots_around(const Interval& span) const {
  const Index last = std::ssize(knots_) - 1;
  if (wraps(span)) return {0, last};
  const Index above = std::ranges::upper_bound(knots_, span.lower) - knots_.begin();
  const Index reaching = std::ranges::lower_bound(knots_, span.upper) - knots_.begin();
  return {std::max<Index>(above - 1, 0), std::min(reaching, last)};
}

std::string DataAxis::describe() const {
  return fmt::format("{} from {:.7g}{} to {:.7g}{}", name_, reach_[0], notes_[0], reach_[1],
                     notes_[1]);
}

}  // namespace courant
