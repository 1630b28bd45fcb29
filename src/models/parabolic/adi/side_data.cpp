#include "models/parabolic/adi/side_data.hpp"

namespace courant {
namespace {

Index3 with_index(Index3 point, int axis, Index i) {
  point[axis] = i;
  return point;
}

const Arm& arm_towards(const Junction& junction, Side side) {
  return junction.arms[side.is_upper ? 1 : 0];
}

/// The index of the unknowns that are `depth` in from `side`.
Index layer_at(const Box& unknowns, Side side, Index depth) {
  return side.is_upper ? unknowns.end[side.axis] - 1 - depth : unknowns.begin[side.axis] + depth;
}

bool uses_other_fields(const Terms& terms, const Formula& formula) {
  return Terms{.field = terms.field, .fields = terms.fields, .source = formula}.is_coupled();
}

/// `given` with only what decides the boundary's data, and that in terms of its own field alone.
Terms boundary_terms(const Terms& given) {
  Terms terms{.field = given.field,
              .sides = given.sides,
              .region = given.region,
              .region_rules = given.region_rules};
  const auto is_foreign = [&](const Formula& formula) { return uses_other_fields(given, formula); };
  const bool has_own_diffusivity = std::ranges::none_of(given.diffusivity, is_foreign);
  if (has_own_diffusivity) terms.diffusivity = given.diffusivity;
  const auto drop_foreign = [&](Rules& rules) {
    for (Rule& rule : rules) {
      if (is_foreign(rule.value) || is_foreign(rule.coefficient) ||
          (!has_own_diffusivity && !is_dirichlet(rule))) {
        rule.value = rule.coefficient = {};
      }
    }
  };
  std::ranges::for_each(terms.sides, drop_foreign);
  drop_foreign(terms.region_rules);
  return terms;
}

}  // namespace

bool has_plain_sides(const Terms& terms, const Grid& grid) {
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    if (rules_of(terms, grid, number).size() > 1) return false;
  }
  return !terms.region;
}

IntermediateSides::IntermediateSides(const Block& block, const Terms& terms)
    : terms_(boundary_terms(terms)),
      metric_(block),
      domain_(terms_, metric_, Variation(terms_, block.grid())),
      halo_(block),
      is_plain_(has_plain_sides(terms, block.grid())),
      moves_(terms_.right_side_changes()) {
  for (int number = 0; number < 2 * block.dimensions(); ++number) {
    Face& face = faces_.emplace_back();
    face.side = Side::numbered(number);
    for (const Junction& junction : domain_.junctions()) {
      const Condition* condition = arm_towards(junction, face.side).condition;
      if (junction.axis == face.side.axis && condition != nullptr && !condition->is_homogeneous())
        face.links.push_back({&junction});
    }
    if (!is_plain_ || face.links.empty()) continue;
    const Layout layout(with_index(block.count(), face.side.axis, 1), block.dimensions(), 1);
    face.plane = Field(layout);
    face.differences = Field(layout);
  }
}

void IntermediateSides::freeze(const Moments& times, const Field& state, const Stencil& a,
                               const Coefficient& mass) {
  a_ = &a;
  mass_ = &mass;
  if (std::exchange(is_known_, true) && !moves_) return;
  metric_.block().communicator().agree([&] {
    for (Face& face : faces_) {
      for (Link& link : face.links) {
        std::ranges::transform(times, link.values.begin(), [&](double time) {
          return datum(*link.junction, face.side, time, state);
        });
      }
    }
  });
}

double IntermediateSides::datum(const Junction& junction, Side side, double time,
                                const Field& state) const {
  const Arm& arm = arm_towards(junction, side);
  const Index3& point = junction.points.begin;
  const Place place = metric_.place(point);
  const Place tip = arm.gate != nullptr && metric_.is_last(side, point[side.axis])
                        ? Place{*arm.gate, place.index}
                        : place.moved(side.axis, arm.end);
  if (arm.kind == Arm::Kind::to_value) return arm.condition->value(tip, time);
  Wall wall{tip, {}, arm.length * metric_.scale(side.axis, point[0])};
  wall.normal[side.axis] = side.is_upper ? 1 : -1;
  // Data that are kept must not bear the rounding of the state.
  const Instant instant{time, moves_ ? &state : nullptr, false, nullptr};
  const Outflow out = arm.condition->outflow(wall, point, instant);
  return out.frozen * instant.value(point) - out.flux;
}

double IntermediateSides::weight(const Junction& junction, Side side, const Index3& point) const {
  const Arm& arm = arm_towards(junction, side);
  if (arm.kind == Arm::Kind::to_value)
    return (side.is_upper ? a_->upper : a_->lower)[side.axis][point];
  return arm.aperture * metric_.weights(side.axis, point[side.axis])[side.is_upper ? 1 : 0] /
         metric_.scale(side.axis, point[0]);
}

void IntermediateSides::add(int axis, const Blend& blend, const AxisWeights& along, Field& target) {
  if (!moves_ && blend.start + blend.frozen + blend.end == 0) return;
  const auto blended = [&](const Link& link) {
    return blend.start * link.values[0] + blend.frozen * link.values[1] +
           blend.end * link.values[2];
  };
  const bool uses_plane = is_plain_ && along != AxisWeights{};
  for (const bool is_upper : {false, true}) {
    Face& face = faces_[Side{axis, is_upper}.number()];
    if (face.links.empty()) continue;
    const auto for_each_linked = [&](auto&& visit) {
      for (const Link& link : face.links)
        for_each_point(link.junction->points, [&](const Index3& point) { visit(link, point); });
    };
    if (uses_plane) {
      for_each_linked([&](const Link& link, const Index3& point) {
        face.plane[with_index(point, axis, 0)] = blended(link);
      });
      for (int other = a_->dimensions() - 1; other >= 0; --other) {
        if (along[other] != 0) apply_along(face, other, along[other]);
      }
    }
    for_each_linked([&](const Link& link, const Index3& point) {
      const double value = uses_plane ? face.plane[with_index(point, axis, 0)] : blended(link);
      target[point] += weight(*link.junction, face.side, point) * value;
    });
  }
}

void IntermediateSides::apply_along(Face& face, int axis, double factor) {
  const Box lines = a_->unknowns.with(face.side.axis, 0, 1);
  halo_.exchange({&face.plane, 1}, axis);
  difference(face, axis, lines);
  for (const bool is_upper : {false, true})
    extrapolate_to_rim(face.differences, {axis, is_upper}, lines);
  for_each_point(lines,
                 [&](const Index3& line) { face.plane[line] += factor * face.differences[line]; });
}

/// The coefficients are carried out to the side from the two nearest layers of unknowns.
void IntermediateSides::difference(Face& face, int axis, const Box& lines) const {
  const int normal = face.side.axis;
  const Index outer = layer_at(a_->unknowns, face.side, 0);
  const Index inner = layer_at(a_->unknowns, face.side, a_->unknowns.count(normal) > 1 ? 1 : 0);
  const double side = arm_towards(*face.links.front().junction, face.side).end;
  const double from = metric_.position(normal, outer);
  const double reach =
      inner == outer ? 0 : (side - from) / (from - metric_.position(normal, inner));
  for_each_point(lines, [&](const Index3& line) {
    const double below = face.plane[line] - face.plane[next_to(line, axis, 0)];
    const double above = face.plane[line] - face.plane[next_to(line, axis, 1)];
    const auto in_layer = [&](Index layer) {
      const Index3 p = with_index(line, normal, layer);
      return (a_->lower[axis][p] * below + a_->upper[axis][p] * above) / (*mass_)[p];
    };
    face.differences[line] = (1 + reach) * in_layer(outer) - reach * in_layer(inner);
  });
}

/// A difference at the rim of a side would need the condition that the data meet there, which no
/// case states. Without two values to go by, it is left out.
void IntermediateSides::extrapolate_to_rim(Field& values, Side rim, const Box& lines) const {
  if (!metric_.block().touches(rim)) return;
  const int axis = rim.axis;
  const Block& block = metric_.block();
  const Index far_rim = block.touches({axis, !rim.is_upper}) ? 1 : 0;
  const std::array at{layer_at(lines, rim, 0), layer_at(lines, rim, 1), layer_at(lines, rim, 2)};
  for_each_point(lines.with(axis, at[0], at[0] + 1), [&](const Index3& line) {
    values[line] = 0;
    if (lines.count(axis) < 3 + far_rim) return;
    const auto x = [&](int depth) { return metric_.position(axis, at[depth]); };
    const auto v = [&](int depth) { return values[with_index(line, axis, at[depth])]; };
    values[line] = v(1) + (v(1) - v(2)) * (x(0) - x(1)) / (x(1) - x(2));
  });
}

}  // namespace courant
