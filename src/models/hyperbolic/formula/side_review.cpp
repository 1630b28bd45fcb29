#include "models/hyperbolic/formula/side_review.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/formula/finite.hpp"
#include "models/hyperbolic/side_formulas.hpp"

namespace courant {

SideReview::SideReview(const Grid& grid, const WrittenLaw& law, const HyperbolicSettings& settings,
                       Side side, std::size_t part)
    : law_(law),
      rule_(settings.sides[side.number()][part]),
      side_(side),
      probe_(grid, side),
      covered_(coverage(settings.sides[side.number()], part).expr),
      initial_(expressions_of(settings.initial)),
      data_(rule_.values.empty() ? initial_
                                 : substitute(expressions_of(rule_.values),
                                              formulas_of(law, {}).state_variables(), initial_)) {
  const std::vector<Expr> jacobian = substitute(law.jacobian(side.axis), law.fields, initial_);
  for (const std::vector<double>& matrix : GridProbe(grid).values(jacobian, 0)) {
    const double speed = std::abs(matrix.front());
    if (std::isfinite(speed)) still_ = std::max(still_, 1e-12 * speed);
  }
}

std::vector<std::vector<double>> SideReview::first_states() const {
  const std::vector<Formula>& flux = law_.flux[side_.axis];
  const auto covered = probe_.values({covered_}, 0);
  const auto states = probe_.values(data_, 0);
  const auto fluxes = probe_.values(substitute(expressions_of(flux), law_.fields, data_), 0);
  std::vector<std::vector<double>> used;
  for (std::size_t point = 0; point < states.size(); ++point) {
    if (covered[point][0] == 0 || !are_all_finite(states[point])) continue;
    used.push_back(states[point]);
    for (std::size_t c = 0; c < flux.size() && !rule_.values.empty(); ++c) {
      if (std::isfinite(fluxes[point][c])) continue;
      throw not_finite_at(flux[c].origin, fluxes[point][c],
                          fmt::format("{}, with the side's data ({})", probe_.describe(point),
                                      rule_.values[c].origin));
    }
  }
  return used;
}

std::size_t SideReview::most_incoming(const std::vector<Expr>& values, double time) const {
  const auto covered = probe_.values({covered_}, time);
  const auto matrices =
      probe_.values(substitute(law_.jacobian(side_.axis), law_.fields, values), time);
  const auto enters = [&](double speed) { return (side_.is_upper ? -speed : speed) > still_; };
  std::size_t most = 0;
  for (std::size_t point = 0; point < matrices.size(); ++point) {
    if (covered[point][0] == 0) continue;
    const Eigensystem waves(matrices[point]);
    most = std::max<std::size_t>(most, std::ranges::count_if(waves.speeds, enters));
  }
  return most;
}

/// The waves of a jump from the data to the initial state may be those of any state between.
bool SideReview::lets_data_in(double end) const {
  constexpr int moments = 13;
  for (const double share : {1.0, 0.75, 0.5, 0.25, 0.0}) {
    std::vector<Expr> between = data_;
    for (std::size_t c = 0; c < between.size(); ++c) {
      between[c] = share * data_[c] + (1 - share) * initial_[c];
    }
    for (int moment = 0; moment <= moments; ++moment) {
      if (most_incoming(between, end * moment / moments) > 0) return true;
    }
  }
  return false;
}

std::optional<std::string> SideReview::warning(double end) const {
  using Kind = GhostRule::Kind;
  if (rule_.kind == Kind::copy && most_incoming(initial_, 0) == initial_.size()) {
    return "gives no data, but the flow enters there; the nearest values will be carried in";
  }
  if (rule_.kind == Kind::mirror && rule_.odd.empty()) {
    return "is a wall with no odd = [...] fields, which lets the flow through";
  }
  if ((rule_.kind == Kind::given || rule_.kind == Kind::characteristic) && !lets_data_in(end)) {
    return R"(gives data, but nothing flows in there; "outflow" needs none)";
  }
  return std::nullopt;
}

}  // namespace courant
