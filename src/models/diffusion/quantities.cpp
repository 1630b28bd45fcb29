#include "models/diffusion/quantities.hpp"

#include "models/diffusion/domain.hpp"

namespace courant {
namespace {

/// Those of all formulas, some more than once.
Names quantities_of(const Terms& terms) {
  Names names;
  const auto collect = [&](const Formula& formula) {
    std::ranges::copy(quantities_in(terms, formula.expr), std::back_inserter(names));
  };
  const auto collect_rules = [&](const Rules& rules) {
    for (const Rule& rule : rules) {
      collect(rule.value);
      collect(rule.coefficient);
    }
  };
  collect(terms.source);
  collect(terms.capacity);
  std::ranges::for_each(terms.diffusivity, collect);
  std::ranges::for_each(terms.sides, collect_rules);
  collect_rules(terms.region_rules);
  return names;
}

bool is_among(const std::string& name, const Names& names) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

Names quantities_in(const Terms& terms, const Expr& expr) {
  Names names;
  for (const std::string& name : expr.variables()) {
    if (name != terms.field && terms.uses_state({Expr::variable(name), {}})) names.push_back(name);
  }
  return names;
}

std::string derivative_name(const std::string& field, const Axis& axis, int order) {
  return field + '_' + axis.name() + (order == 2 ? axis.name() : "");
}

Quantities::Quantities(const Terms& terms, const Metric& metric, const Domain& domain)
    : terms_(terms),
      metric_(metric),
      domain_(domain),
      layout_(metric.block().count(), metric.grid().dimensions, 1),
      halo_(metric.block()) {
  const Names used = quantities_of(terms);
  for (const std::string& field : terms.fields) {
    if (is_among(field, used)) fields_.try_emplace(field, layout_);
    for (int axis = 0; axis < metric.grid().dimensions; ++axis) add(field, axis, used);
  }
}

void Quantities::add(const std::string& field, int axis, const Names& used) {
  const Axis& line = metric_.grid().axes[axis];
  const std::array names{derivative_name(field, line, 1), derivative_name(field, line, 2)};
  if (!is_among(names[0], used) && !is_among(names[1], used)) return;
  fields_.try_emplace(field, layout_);
  derivatives_.push_back({field, axis, {Field(layout_), Field(layout_)}, {}});
  Derivatives& added = derivatives_.back();
  for (const int n : {0, 1}) {
    derivative_values_[names[n]] = &added.values[n];
    if (field != terms_.field || !terms_.source.expr.depends_on(names[n])) continue;
    added.weights[n] = {Field(layout_), Field(layout_)};
    own_derivatives_.push_back({names[n], axis, &added.weights[n]});
  }
}

void Quantities::update(double time, const Field* state, std::span<const Field> whole) {
  for (auto& [name, values] : fields_) {
    if (name == terms_.field) {
      values.copy_from(*state);
      domain_.fill_fixed(time, values);
    } else {
      values.copy_from(whole[std::ranges::find(terms_.fields, name) - terms_.fields.begin()]);
    }
    halo_.exchange({&values, 1});
  }
  for (Derivatives& derivatives : derivatives_) differentiate(derivatives, time);
}

const Field& Quantities::operator[](const std::string& name) const {
  const auto field = fields_.find(name);
  return field != fields_.end() ? field->second : *derivative_values_.at(name);
}

/// A field that has one sign at both points keeps it beyond them, so that it stays a fit argument
/// for a root or a diffusivity.
double Quantities::near(const std::string& name, const Index3& point,
                        const Position& position) const {
  const Field& values = (*this)[name];
  const double here = values[point];
  double value = here;
  bool has_one_sign = fields_.contains(name);
  for (int axis = 0; axis < metric_.grid().dimensions; ++axis) {
    const double offset = position[axis] - metric_.position(axis, point[axis]);
    if (offset == 0) continue;
    const Slopes slopes = slopes_at(values, point, axis);
    const int ahead = offset > 0 ? 1 : 0;
    const int end = slopes[ahead] ? ahead : 1 - ahead;
    if (!slopes[end]) continue;
    value += offset * slopes[end]->value;
    has_one_sign = has_one_sign && (here < 0) == (values[next_to(point, axis, end)] < 0);
  }
  return has_one_sign && (value < 0) != (here < 0) ? 0 : value;
}

bool Quantities::has_neighbour(const Index3& point, int axis, int end) const {
  return !metric_.is_last({axis, end == 1}, point[axis]) &&
         domain_.status(next_to(point, axis, end)) != Status::outside;
}

Quantities::Slopes Quantities::slopes_at(const Field& u, const Index3& point, int axis) const {
  Slopes slopes;
  for (const int end : {0, 1}) {
    if (!has_neighbour(point, axis, end)) continue;
    slopes[end] = Slope::towards((2 * end - 1) * metric_.gap(axis, point[axis] + end),
                                 u[next_to(point, axis, end)] - u[point]);
  }
  return slopes;
}

void Quantities::differentiate(Derivatives& derivatives, double time) {
  const Field& u = fields_.at(derivatives.field);
  for_each_point(layout_.box(), [&](const Index3& point) {
    set(derivatives, point, slopes_at(u, point, derivatives.axis));
  });
  halo_.exchange(derivatives.values, derivatives.axis);
  extrapolate_to_ends(derivatives);
  if (derivatives.field == terms_.field) {
    metric_.block().communicator().agree([&] { use_side_data(derivatives, time); });
  }
  halo_.exchange(derivatives.values);
}

/// By the parabola with both slopes, or the straight line with the only one.
void Quantities::set(Derivatives& derivatives, const Index3& point, const Slopes& slopes) {
  // What each slope counts for in the first derivative, and in the second.
  std::array<Both<double>, 2> factors{{{1, 1}, {0, 0}}};
  if (slopes[0] && slopes[1]) {
    const double inverse = 1 / (slopes[1]->offset - slopes[0]->offset);
    factors = {{{slopes[1]->offset * inverse, -slopes[0]->offset * inverse}, {-inverse, inverse}}};
  }
  const Both<Slope> known{slopes[0].value_or(Slope{}), slopes[1].value_or(Slope{})};
  for (const int n : {0, 1}) {
    derivatives.values[n][point] = factors[n][0] * known[0].value + factors[n][1] * known[1].value;
    if (derivatives.weights[n][0].storage() == nullptr) continue;
    for (const int end : {0, 1}) {
      derivatives.weights[n][end][point] = factors[n][end] * known[end].weight;
    }
  }
}

/// A point with one neighbour takes that neighbour's parabola. Its weights stay those of the
/// straight line, as a stencil reaches no further.
void Quantities::extrapolate_to_ends(Derivatives& derivatives) const {
  Field& first = derivatives.values[0];
  Field& second = derivatives.values[1];
  for_each_point(layout_.box(), [&](const Index3& point) {
    const bool has_upper = has_neighbour(point, derivatives.axis, 1);
    if (has_neighbour(point, derivatives.axis, 0) == has_upper) return;
    const Index3 next = next_to(point, derivatives.axis, has_upper ? 1 : 0);
    first[point] = 2 * first[point] - first[next];
    second[point] = second[next];
  });
}

/// Where a side gives the value or the normal derivative, three points are enough again.
void Quantities::use_side_data(Derivatives& derivatives, double time) const {
  const Field& u = fields_.at(terms_.field);
  const int axis = derivatives.axis;
  const auto along = [&](const Arm& arm, const Index3& point, int end) -> std::optional<Slope> {
    const double sign = 2 * end - 1;
    const Place tip = metric_.place(point).moved(axis, arm.end);
    if (arm.kind == Arm::Kind::to_value) {
      return Slope::towards(sign * arm.length, arm.condition->value(tip, time) - u[point]);
    }
    const double scale = metric_.scale(axis, point[0]);
    Wall wall{tip, {}, arm.length * scale};
    wall.normal[axis] = sign;
    const auto normal = arm.condition->normal_derivative(wall, u[point], time);
    if (!normal) return std::nullopt;
    return Slope{sign * arm.length, sign * scale * normal->value, sign * scale * normal->slope};
  };
  for (const Junction& junction : domain_.junctions()) {
    if (junction.axis != axis) continue;
    for_each_point(junction.points, [&](const Index3& point) {
      Slopes slopes = slopes_at(u, point, axis);
      for (const int end : {0, 1}) {
        const Arm& arm = junction.arms[end];
        if (!slopes[end] && arm.condition != nullptr) slopes[end] = along(arm, point, end);
      }
      if (slopes[0] && slopes[1]) set(derivatives, point, slopes);
    });
  }
}

}  // namespace courant
