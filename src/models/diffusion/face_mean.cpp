#include "models/diffusion/face_mean.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "base/numbers.hpp"
#include "formula/dependence.hpp"
#include "formula/interpolant.hpp"
#include "formula/switches.hpp"

namespace courant {
namespace {

bool lacks_data(const Expr& expr, const Grid& grid, const Position& position, double time) {
  std::map<std::string, Expr> place{{"t", time}};
  for (int d = 0; d < grid.dimensions; ++d) place[grid.axes[d].name()] = position[d];
  return !explain_gaps(expr, place).empty();
}

/// The variable for the value of `name` at one end of a segment.
std::string end_variable(const std::string& name, int end) {
  return (end == 0 ? "#from_" : "#to_") + name;
}

/// A derivative along the segment needs its field.
Names quantities_along(const Terms& terms, const Axis& axis, const Expr& k) {
  Names names = quantities_in(terms, k);
  for (const std::string& field : terms.fields) {
    if (field != terms.field && !k.depends_on(field) &&
        k.depends_on(derivative_name(field, axis))) {
      names.push_back(field);
    }
  }
  return names;
}

/// Formulas along a segment.
struct Along {
  Expr at(const Expr& expr, double fraction) const { return at(expr, fraction, fraction); }
  Expr at(const Expr& expr, double of_position, double of_value) const {
    const std::string& x = grid.axes[axis].name();
    std::map<std::string, Expr> values{{x, between(x, of_position)},
                                       {terms.field, between(terms.field, of_value)}};
    for (const std::string& name : quantities_in(terms, expr)) {
      values[name] = between(name, of_value);
    }
    // The compact difference, unless the segment has no length.
    for (const std::string& field : terms.fields) {
      const auto derivative = values.find(derivative_name(field, grid.axes[axis]));
      if (derivative == values.end()) continue;
      derivative->second = choose(less(0, rise(x)), rise(field) / rise(x), derivative->second);
    }
    return wrapped(expr, grid).substitute(values);
  }

  static Expr end_of(const std::string& name, int end) {
    return Expr::variable(end_variable(name, end));
  }
  static Expr rise(const std::string& name) { return end_of(name, 1) - end_of(name, 0); }
  static Expr between(const std::string& name, double fraction) {
    return (1 - fraction) * end_of(name, 0) + fraction * end_of(name, 1);
  }
  bool uses_state(const Expr& expr) const { return terms.uses_state({expr, {}}); }

  const Grid& grid;
  int axis;
  const Terms& terms;
};

bool uses_derivatives(const Expr& k, const Terms& terms) {
  return std::ranges::any_of(quantities_in(terms, k), [&](const std::string& name) {
    return std::ranges::count(terms.fields, name) == 0;
  });
}

/// Whether the integral mean of `k` is taken exactly on the segments where it is rough. Other
/// fields are then held at their means, as only a corner or a peak makes worth while.
bool is_integrated(const Expr& k, const Terms& terms) {
  constexpr double gauss_degree = 7;
  if (terms.face_mean != FaceMean::integral || degree_in(k, terms.field) <= gauss_degree) {
    return false;
  }
  return quantities_in(terms, k).empty() ||
         (!uses_derivatives(k, terms) &&
          (has_corner_in(k, terms.field) || may_peak_in(terms.capacity.expr, terms.field)));
}

constexpr std::array gauss_offsets{0.1699905217924281, 0.4305681557970263};

/// `k` where the field is `offset` of its rise from its mean.
Expr at_level(const Expr& k, const Along& along, double offset) {
  if (!is_integrated(k, along.terms)) return along.at(k, 0.5, 0.5 + offset);
  const Expr level = Expr::variable("#level");
  return along.at(k.substitute({{along.terms.field, level}}), 0.5)
      .substitute({{"#level", Along::between(along.terms.field, 0.5 + offset)}});
}

/// ∫K du / Δu by four-point Gauss.
Expr integral_mean(const Expr& k, const Along& along) {
  constexpr std::array weights{0.3260725774312731, 0.1739274225687269};
  Expr sum = 0;
  for (std::size_t n = 0; n < weights.size(); ++n) {
    sum = sum + weights[n] *
                    (at_level(k, along, -gauss_offsets[n]) + at_level(k, along, gauss_offsets[n]));
  }
  return sum;
}

/// Whether `k` takes another branch at the two ends, or misses there the cubic through its Gauss
/// points. If not, the error of Gauss's rule is about the square of that miss.
Expr is_rough(const Expr& k, const Expr& mean, const Along& along) {
  const std::array nodes{-gauss_offsets[1], -gauss_offsets[0], gauss_offsets[0], gauss_offsets[1]};
  Expr rough = 0;
  for (const double end : {-0.5, 0.5}) {
    Expr miss = at_level(k, along, end);
    for (const double node : nodes) {
      double weight = 1;
      for (const double other : nodes) weight *= other == node ? 1 : (end - other) / (node - other);
      miss = miss - weight * at_level(k, along, node);
    }
    rough = rough + compose("abs(miss) > 1e-8*mean", {{"miss", miss}, {"mean", mean}});
  }
  for (const Expr& step : switches(k)) {
    if (!step.depends_on(along.terms.field)) continue;
    const auto at_end = [&](int end) { return along.at(step, 0.5, end); };
    rough = rough + compose("a != b", {{"a", at_end(0)}, {"b", at_end(1)}});
  }
  return choose(Along::rise(along.terms.field), rough, 0);
}

/// A mean of two samples gives way to a negative one, so that it can be reported.
Expr mean_of(const Expr& k, FaceMean kind, const Along& along) {
  const bool uses_state = along.uses_state(k);
  if (!uses_state && !k.depends_on(along.grid.axes[along.axis].name())) return along.at(k, 0);
  if (kind == FaceMean::harmonic) {
    constexpr double offset = 0.5 * std::numbers::inv_sqrt3;  // two-point Gauss
    return compose("if(min(a, b) > 0, 2*a*b/(a + b), min(a, b))",
                   {{"a", along.at(k, 0.5 - offset)}, {"b", along.at(k, 0.5 + offset)}});
  }
  if (kind == FaceMean::arithmetic) {
    return compose("if(min(a, b) < 0, min(a, b), 0.5*(a + b))",
                   {{"a", along.at(k, 0)}, {"b", along.at(k, 1)}});
  }
  return kind == FaceMean::integral && uses_state ? integral_mean(k, along) : along.at(k, 0.5);
}

Expr branch_changes(const Expr& k, const Along& along) {
  Expr changes = 0;
  for (const Expr& step : switches(k)) {
    if (along.uses_state(step) || !step.depends_on(along.grid.axes[along.axis].name())) continue;
    changes = changes + compose("a != b", {{"a", along.at(step, 0)}, {"b", along.at(step, 1)}});
  }
  return changes;
}

std::vector<Expr> face_expressions(const Terms& terms, const Grid& grid, int axis) {
  const Along along{grid, axis, terms};
  const Expr& k = terms.diffusivity[axis].expr;
  const Expr mean = mean_of(k, terms.face_mean, along);
  // Without a difference nothing diffuses whatever K is, and a K such as |grad u| has no slope.
  const Expr matters =
      !uses_derivatives(k, terms) ? 1 : compose("a != 0", {{"a", Along::rise(terms.field)}});
  const auto slope = [&](int end) {
    return choose(matters, mean.derivative(end_variable(terms.field, end)), 0);
  };
  if (is_integrated(k, terms)) return {mean, slope(0), slope(1), is_rough(k, mean, along)};
  return {mean, slope(0), slope(1),
          terms.face_mean == FaceMean::harmonic ? branch_changes(k, along) : 0};
}

double evaluate(Probe& probe, const Segment& segment, double time, const Both<double>& part) {
  const auto at = [&](const Both<double>& ends, int end) {
    return std::lerp(ends[0], ends[1], part[end]);
  };
  constexpr std::size_t first_quantity = 4;
  std::size_t input = first_quantity;
  for (const Both<double>& ends : segment.quantities) {
    for (const int end : {0, 1}) probe.set(input++, at(ends, end));
  }
  return probe.evaluate(
      segment.place, time,
      {at(segment.ends, 0), at(segment.ends, 1), at(segment.values, 0), at(segment.values, 1)});
}

/// A steady problem has no solution to speak of where a given K is zero.
bool may_vanish(const Terms& terms, int axis) {
  return !terms.fields.empty() || terms.uses_state(terms.diffusivity[axis]);
}

}  // namespace

FaceMeans::FaceMeans(const Terms& terms, const Grid& grid, int axis)
    : terms_(terms),
      grid_(grid),
      axis_(axis),
      least_(may_vanish(terms, axis) ? 0 : std::numeric_limits<double>::min()),
      quantities_(quantities_along(terms, grid.axes[axis], terms.diffusivity[axis].expr)),
      expressions_(face_expressions(terms, grid, axis)),
      mean_(grid, {expressions_.begin(), expressions_.end() - 1}, variables()),
      branch_(grid, {expressions_.back()}, variables()) {
  const Expr& k = terms.diffusivity[axis].expr;
  if (!is_integrated(k, terms)) return;
  std::vector<Expr> factors = integrand_.emplace(k, terms.field).factors();
  for (Expr& factor : factors) factor = Along{grid, axis, terms}.at(factor, 0.5);
  factors_.emplace(grid, factors, variables());
}

Names FaceMeans::variables() const {
  Names names;
  for (const std::string& name : joined({grid_.axes[axis_].name(), terms_.field}, quantities_)) {
    for (const int end : {0, 1}) names.push_back(end_variable(name, end));
  }
  return names;
}

Face FaceMeans::over(const Segment& segment, double time) {
  if (!changes_branch(segment, time, {0, 1})) return smooth_part(segment, time, {0, 1});
  return integrand_ ? integrated(segment, time) : layered(segment, time);
}

bool FaceMeans::changes_branch(const Segment& segment, double time, const Both<double>& part) {
  return !expressions_.back().is_zero() && evaluate(branch_, segment, time, part) > 0;
}

Face FaceMeans::smooth_part(const Segment& segment, double time, const Both<double>& part) {
  const double mean = evaluate(mean_, segment, time, part);
  if (!std::isfinite(mean) || mean < (segment.ends[0] == segment.ends[1] ? 0 : least_)) {
    const Formula& k = terms_.diffusivity[axis_];
    const auto position_at = [&](double fraction) {
      const double along = std::lerp(part[0], part[1], fraction);
      return segment.place.moved(axis_, std::lerp(segment.ends[0], segment.ends[1], along))
          .position;
    };
    constexpr int steps = 64;
    for (int n = 0; n <= steps && std::isnan(mean); ++n) {
      const Position position = position_at(static_cast<double>(n) / steps);
      if (lacks_data(k.expr, grid_, position, time))
        throw bad_value(terms_, grid_, k, mean, position, time, "");
    }
    throw bad_value(terms_, grid_, k, mean, position_at(0.5), time,
                    least_ > 0 ? "; a diffusivity must be positive"
                               : "; a diffusivity must not be negative.\n  Check its sign, or "
                                 "bound it with max(..., 0).");
  }
  const double by_upper = mean_[1] * part[0] + mean_[2] * part[1];
  return {mean, {mean_[1] + mean_[2] - by_upper, by_upper}};
}

Face FaceMeans::integrated(const Segment& segment, double time) {
  evaluate(*factors_, segment, time, {0, 1});
  std::vector<double> factors(integrand_->factors().size());
  for (std::size_t n = 0; n < factors.size(); ++n) factors[n] = (*factors_)[n];
  const double a = segment.values[0];
  const double b = segment.values[1];
  const double mean = integrand_->between(a, b, factors) / (b - a);
  // A fit may dip below a zero of K, and has none where K has no value. The samples can tell.
  if (!(mean >= least_ && mean < infinity)) return smooth_part(segment, time, {0, 1});
  const auto excess = [&](double u) {
    const double k = integrand_->at(u, factors);
    return std::isfinite(k) ? (k - mean) / (b - a) : 0;
  };
  return {mean, {-excess(a), excess(b)}};
}

Face FaceMeans::layered(const Segment& segment, double time) {
  constexpr int most_layers = 32;
  // A thinner layer is the rounding error of an interface's position.
  const double thinnest =
      8 * machine_epsilon * (1 + std::abs(segment.ends[0]) / (segment.ends[1] - segment.ends[0]));
  double length = 0;
  Face resistance;
  double from = 0;
  for (int layer = 1; from < 1; ++layer) {
    const auto is_smooth = [&](double to) { return !changes_branch(segment, time, {from, to}); };
    const double to = layer == most_layers || is_smooth(1) ? 1 : bisect(from, 1, is_smooth).second;
    if (to - from > thinnest) {
      const Face face = smooth_part(segment, time, {from, to});
      if (face.mean == 0) return face;
      length += to - from;
      resistance.mean += (to - from) / face.mean;
      for (const int end : {0, 1}) {
        resistance.slope[end] -= (to - from) * face.slope[end] / (face.mean * face.mean);
      }
    }
    from = to;
  }
  const double mean = length / resistance.mean;
  const double factor = -mean / resistance.mean;
  return {mean, {factor * resistance.slope[0], factor * resistance.slope[1]}};
}

}  // namespace courant
