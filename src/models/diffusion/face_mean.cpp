#include "models/diffusion/face_mean.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "base/numbers.hpp"
#include "formula/switches.hpp"

namespace courant {
namespace {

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

/// ∫K du / Δu by four-point Gauss.
Expr integral_mean(const Expr& k, const Along& along) {
  constexpr std::array offsets{0.1699905217924281, 0.4305681557970263};
  constexpr std::array weights{0.3260725774312731, 0.1739274225687269};
  Expr sum = 0;
  for (std::size_t n = 0; n < offsets.size(); ++n) {
    sum = sum +
          weights[n] * (along.at(k, 0.5, 0.5 - offsets[n]) + along.at(k, 0.5, 0.5 + offsets[n]));
  }
  return sum;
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
      quantities_in(terms, k).empty() ? 1 : compose("a != 0", {{"a", Along::rise(terms.field)}});
  const auto slope = [&](int end) {
    return choose(matters, mean.derivative(end_variable(terms.field, end)), 0);
  };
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
      branch_(grid, {expressions_.back()}, variables()) {}

Names FaceMeans::variables() const {
  Names names;
  for (const std::string& name : joined({grid_.axes[axis_].name(), terms_.field}, quantities_)) {
    for (const int end : {0, 1}) names.push_back(end_variable(name, end));
  }
  return names;
}

Face FaceMeans::over(const Segment& segment, double time) {
  return changes_branch(segment, time, {0, 1}) ? layered(segment, time)
                                               : smooth_part(segment, time, {0, 1});
}

bool FaceMeans::changes_branch(const Segment& segment, double time, const Both<double>& part) {
  return !expressions_.back().is_zero() && evaluate(branch_, segment, time, part) > 0;
}

Face FaceMeans::smooth_part(const Segment& segment, double time, const Both<double>& part) {
  const double mean = evaluate(mean_, segment, time, part);
  if (!std::isfinite(mean) || mean < (segment.ends[0] == segment.ends[1] ? 0 : least_)) {
    const double middle = std::lerp(segment.ends[0], segment.ends[1], (part[0] + part[1]) / 2);
    throw bad_value(terms_, grid_, terms_.diffusivity[axis_], mean,
                    segment.place.moved(axis_, middle).position, time,
                    least_ > 0 ? "; a diffusivity must be positive"
                               : "; a diffusivity must not be negative.\n  Check its sign, or "
                                 "bound it with max(..., 0).");
  }
  const double by_upper = mean_[1] * part[0] + mean_[2] * part[1];
  return {mean, {mean_[1] + mean_[2] - by_upper, by_upper}};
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
