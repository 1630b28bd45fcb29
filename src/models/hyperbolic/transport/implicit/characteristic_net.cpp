#include "models/hyperbolic/transport/implicit/characteristic_net.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/hyperbolic/stiff/feedback.hpp"
#include "models/hyperbolic/transport/transport_input.hpp"

namespace courant {
namespace {

double pair_product(const FieldPair& a, std::span<const double> b) {
  return a[0] * b[0] + a[1] * b[1];
}

std::vector<Formula> matrix_and_source(const Transport& transport) {
  std::vector<Formula> formulas = joined(transport.matrices[0], transport.source);
  formulas.resize(6);
  return formulas;
}

Expr rate_of(const Transport& transport) {
  const LawFormulas law = formulas_of(as_written_law(transport), {});
  return substitute(rate_of_source(law, transport.source), law.state_variables(), law.conserved);
}

Error net_stops(const std::string& cause) {
  return numerical_failure(cause +
                           ".\n  Use \"courant-isaacson-rees\", or a \"conservation-law\" "
                           "if there are shocks.");
}

}  // namespace

CharacteristicNet::CharacteristicNet(const Transport& transport)
    : transport_(transport),
      axis_(transport.grid.axes[0]),
      formulas_(transport.grid, transport.fields, matrix_and_source(transport)),
      source_rate_(transport.grid, {rate_of(transport)}, transport.fields),
      sides_(transport),
      columns_(axis_.cells() + axis_.points()) {}

void CharacteristicNet::start() {
  PointFormulas initial(transport_.grid, {}, transport_.initial);
  for (Index column = 0; column < std::ssize(columns_); ++column) {
    const bool is_odd = column % 2 == 1;
    const Index node = column / 2;
    const double x = is_odd ? axis_.face(node + 1) : axis_.position(node);
    initial.evaluate({{x}, {node}}, 0);
    const NetPoint point{x, 0, {initial.values()[0], initial.values()[1]}};
    columns_[column] = {is_odd ? -1.0 : 0.0, point, point};
  }
  extend(0);
}

Place CharacteristicNet::place_of(const NetPoint& point) const {
  const double period = axis_.max() - axis_.min();
  const double laps = axis_.is_periodic() ? std::floor((point.x - axis_.min()) / period) : 0;
  return {{point.x - laps * period}, {}};
}

CharacteristicNet::Direction CharacteristicNet::direction(const NetPoint& point, bool is_fast) {
  formulas_.evaluate(place_of(point), point.t, point.q);
  const std::span<const double> a = formulas_.values();
  const double half = (a[0] - a[3]) / 2;
  const double square = half * half + a[1] * a[2];
  if (!(square > 0)) {
    throw net_stops(fmt::format("the system has no two different real speeds at {}",
                                formulas_.describe(place_of(point), point.t)));
  }
  // Of the two forms of the left vector, this takes the one that has no cancellation.
  const double root = is_fast ? std::sqrt(square) : -std::sqrt(square);
  FieldPair left = root * half >= 0 ? FieldPair{root + half, a[1]} : FieldPair{a[2], root - half};
  const double length = std::hypot(left[0], left[1]);
  left = {left[0] / length, left[1] / length};
  return {(a[0] + a[3]) / 2 + root, left, pair_product(left, a.subspan(4))};
}

CharacteristicNet::Direction CharacteristicNet::mean_direction(const NetPoint& from,
                                                               const NetPoint* guess,
                                                               bool is_fast) {
  const Direction first = direction(from, is_fast);
  if (guess == nullptr) return first;
  const Direction last = direction(*guess, is_fast);
  const double sign = std::copysign(1.0, pair_product(first.left, last.left));
  return {(first.speed + last.speed) / 2,
          {(first.left[0] + sign * last.left[0]) / 2, (first.left[1] + sign * last.left[1]) / 2},
          (first.forcing + sign * last.forcing) / 2};
}

CharacteristicNet::Relation CharacteristicNet::along(const Direction& direction,
                                                     const NetPoint& from, double time) {
  return {direction.left,
          pair_product(direction.left, from.q) + direction.forcing * (time - from.t)};
}

FieldPair CharacteristicNet::solve(const Relation& first, const Relation& second) {
  const double determinant = first.left[0] * second.left[1] - first.left[1] * second.left[0];
  return {(first.value * second.left[1] - second.value * first.left[1]) / determinant,
          (second.value * first.left[0] - first.value * second.left[0]) / determinant};
}

NetPoint CharacteristicNet::meet(const NetPoint& left, const NetPoint& right,
                                 const NetPoint* guess) {
  const Direction fast = mean_direction(left, guess, true);
  const Direction slow = mean_direction(right, guess, false);
  const double span =
      (right.x - left.x + slow.speed * (left.t - right.t)) / (fast.speed - slow.speed);
  const double time = left.t + span;
  return {left.x + fast.speed * span, time,
          solve(along(fast, left, time), along(slow, right, time))};
}

NetPoint CharacteristicNet::reach_side(Side side, const NetPoint& inner, const NetPoint& last,
                                       const NetPoint* guess) {
  if (!(direction(last, false).speed < 0 && direction(last, true).speed > 0)) {
    throw net_stops(fmt::format(
        "\"characteristics\" needs one wave to enter and one to leave at {}, which at t = {:g} is "
        "not so",
        transport_.grid.side_name(side), last.t));
  }
  const Direction leaving = mean_direction(inner, guess, side.is_upper);
  NetPoint point = guess != nullptr ? *guess : last;
  point.t = inner.t + (last.x - inner.x) / leaving.speed;
  point.q = solve(along(leaving, inner, point.t), side_relation(side, last, point));
  if (!std::isfinite(point.q[0] + point.q[1])) {
    throw net_stops(fmt::format("the condition at {} does not determine the wave that enters",
                                transport_.grid.side_name(side)));
  }
  return point;
}

CharacteristicNet::Relation CharacteristicNet::side_relation(Side side, const NetPoint& last,
                                                             const NetPoint& guess) {
  SideCondition& condition = sides_.at(side, place_of(guess), guess.t);
  if (condition.is_wall()) {
    Relation relation;
    for (const int odd : condition.part.odd) relation.left[odd] = 1;
    return relation;
  }
  if (!condition.data) return along(mean_direction(last, &guess, !side.is_upper), last, guess.t);

  // l·(q − data) = 0, with the data linearised about the guess.
  const FieldPair left = direction(guess, !side.is_upper).left;
  condition.data->evaluate(place_of(guess), guess.t, guess.q);
  const std::span<const double> slopes = condition.data->slopes();
  const FieldPair reflected{left[0] * slopes[0] + left[1] * slopes[2],
                            left[0] * slopes[1] + left[1] * slopes[3]};
  return {{left[0] - reflected[0], left[1] - reflected[1]},
          pair_product(left, condition.data->values()) - pair_product(reflected, guess.q)};
}

/// Where two characteristics of one family cross, one of the other runs backwards between them.
void CharacteristicNet::require_later(const NetPoint& point, const NetPoint& parent) const {
  if (point.t > parent.t) return;
  throw net_stops(fmt::format("characteristics cross near {}, where a shock forms",
                              formulas_.describe(place_of(parent), parent.t)));
}

void CharacteristicNet::require_mild_source(const NetPoint& point, const NetPoint& parent) {
  const double rate = source_rate_.evaluate(place_of(parent), parent.t, {parent.q[0], parent.q[1]});
  if (!(rate * (point.t - parent.t) > 1)) return;
  throw numerical_failure(fmt::format(
      "the source is too stiff for the net of characteristics at {}.\n  Use \"lax-wendroff\", "
      "which gives a stiff source its own sub-steps, or {:.2g} times the cells.",
      formulas_.describe(place_of(parent), parent.t), 4 * rate * (point.t - parent.t)));
}

bool CharacteristicNet::advance(std::size_t column) {
  NetColumn& own = columns_[column];
  const std::size_t last = columns_.size() - 1;
  const NetColumn& below = columns_[column > 0 ? column - 1 : axis_.is_periodic() ? last : 1];
  const NetColumn& above = columns_[column < last         ? column + 1
                                    : axis_.is_periodic() ? 0
                                                          : last - 1];
  if (below.row < own.row || above.row < own.row) return false;

  NetPoint left = below.latest;
  NetPoint right = above.latest;
  const bool is_end = column == 0 || column == last;
  if (axis_.is_periodic() && column == 0) left.x -= axis_.max() - axis_.min();
  if (axis_.is_periodic() && column == last) right.x += axis_.max() - axis_.min();
  const auto find = [&](const NetPoint* guess) {
    const NetPoint point = is_end && !axis_.is_periodic()
                               ? reach_side({0, column == last}, left, own.latest, guess)
                               : meet(left, right, guess);
    require_later(point, left);
    require_later(point, right);
    return point;
  };
  const NetPoint guess = find(nullptr);
  require_mild_source(guess, left);
  own = {own.row + 2, own.latest, find(&guess)};
  return true;
}

void CharacteristicNet::extend(double time) {
  for (bool has_grown = true; has_grown;) {
    has_grown = false;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      if (columns_[column].latest.t <= time && advance(column)) has_grown = true;
    }
  }
}

std::vector<NetPoint> CharacteristicNet::cut(double time) const {
  std::vector<NetPoint> points;
  points.reserve(columns_.size() + 2);
  for (const auto& [row, from, to] : columns_) {
    const double share = (time - from.t) / (to.t - from.t);
    NetPoint point{std::lerp(from.x, to.x, share),
                   time,
                   {std::lerp(from.q[0], to.q[0], share), std::lerp(from.q[1], to.q[1], share)}};
    point.x = place_of(point).position[0];
    points.push_back(point);
  }
  std::ranges::sort(points, {}, &NetPoint::x);
  if (!axis_.is_periodic()) return points;
  const double period = axis_.max() - axis_.min();
  points.push_back({points.front().x + period, time, points.front().q});
  const NetPoint last = points[points.size() - 2];
  points.insert(points.begin(), {last.x - period, time, last.q});
  return points;
}

double CharacteristicNet::crossing_time() {
  double fastest = 0;
  for (const NetColumn& column : columns_) {
    fastest = std::max(
        {fastest, direction(column.latest, true).speed, -direction(column.latest, false).speed});
  }
  return axis_.smallest_spacing() / fastest;
}

}  // namespace courant
