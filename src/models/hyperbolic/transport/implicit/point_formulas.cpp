#include "models/hyperbolic/transport/implicit/point_formulas.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/finite.hpp"

namespace courant {

std::vector<Formula> slopes_of(const std::vector<Formula>& formulas, const Names& fields) {
  std::vector<Formula> slopes;
  for (const Formula& formula : formulas) {
    for (const std::string& field : fields) {
      slopes.push_back({formula.expr.derivative(field), formula.origin});
    }
  }
  return slopes;
}

PointFormulas::PointFormulas(const Grid& grid, const Names& fields, std::vector<Formula> formulas,
                             bool slopes)
    : grid_(grid),
      count_(formulas.size()),
      formulas_(slopes ? joined(formulas, slopes_of(formulas, fields)) : std::move(formulas)),
      probe_(grid, expressions_of(formulas_), fields),
      results_(formulas_.size()),
      is_constant_(std::ranges::all_of(
          formulas_, [](const Formula& formula) { return formula.expr.constant().has_value(); })) {}

void PointFormulas::evaluate(const Place& place, double time, std::span<const double> state) {
  if (is_constant_ && is_known_) return;
  for (std::size_t field = 0; field < state.size(); ++field) probe_.set(field, state[field]);
  probe_.evaluate(place, time);
  for (std::size_t n = 0; n < results_.size(); ++n) {
    results_[n] = probe_[n];
    if (std::isfinite(results_[n])) continue;
    if (n < count_) throw not_finite_at(formulas_[n].origin, results_[n], describe(place, time));
    results_[n] = 0;  // as at the foot of a square root
  }
  is_known_ = true;
}

std::string PointFormulas::describe(const Place& place, double time) const {
  return fmt::format("{}, t = {:g}", position_in_words(grid_, place.position), time);
}

}  // namespace courant
