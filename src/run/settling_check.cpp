#include "run/settling_check.hpp"

#include <fmt/format.h>

namespace courant {

void SettlingCheck::note(const Survey& survey) {
  ranges_.resize(survey.minima.size(), Interval::empty());
  for (std::size_t field = 0; field < ranges_.size(); ++field) {
    ranges_[field] = hull(ranges_[field], {survey.minima[field], survey.maxima[field]});
  }
}

std::optional<std::string> SettlingCheck::doubt(double earlier_rate, double rate, double dt,
                                                double time) const {
  double spread = 0;
  double size = 0;
  for (const Interval& range : ranges_) {
    spread = std::max(spread, range.width());
    size = std::max(size, range.magnitude());
  }
  const bool decays = std::isfinite(earlier_rate) && earlier_rate > rate;
  // A change this small is rounding, or what a run that starts from a steady state has left.
  if (rate * dt <= (decays ? 1e-12 : 1e-7) * size) return std::nullopt;
  // A rate r that decays over the time τ has rτ still to go.
  const double to_come = decays ? rate * dt / std::log(earlier_rate / rate) : infinity;
  if (to_come < 0.02 * std::max(spread, size / 100)) return std::nullopt;
  return fmt::format(
      "time.steady is met, but the state may be far from steady: it changes by {:.3g} per unit of "
      "time, and shows little sign of slowing.\n  Lower time.steady to about {:.1g}.",
      rate, 1e-4 * std::min(rate, size / time));
}

}  // namespace courant
