#include "models/diffusion/probe.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formula/interpolant.hpp"
#include "formula/parse.hpp"

namespace courant {
namespace {

/// The inputs are t, each axis's index and coordinate, and the extra ones.
Program compile(const Grid& grid, std::vector<Expr> outputs, const Names& extra) {
  std::vector<Program::Input> inputs{{"t"}};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    inputs.push_back({index_variables[axis]});
    inputs.push_back({grid.axes[axis].name()});
  }
  for (const std::string& name : extra) inputs.push_back({name});
  for (int axis = grid.dimensions; axis < 3; ++axis) inputs.push_back({index_variables[axis]});
  for (Expr& output : outputs) output = wrapped(output, grid);
  return {outputs, inputs, 1};
}

}  // namespace

Probe::Probe(const Grid& grid, const std::vector<Expr>& outputs, const Names& extra)
    : dimensions_(grid.dimensions), program_(compile(grid, outputs, extra)) {}

double Probe::evaluate(const Place& place, double time, std::initializer_list<double> extra) {
  std::size_t input = 0;
  program_.set(input++, time);
  for (int axis = 0; axis < dimensions_; ++axis) {
    program_.set(input++, static_cast<double>(place.index[axis]));
    program_.set(input++, place.position[axis]);
  }
  for (const double value : extra) program_.set(input++, value);
  program_.run(1);
  return (*this)[0];
}

Expr compose(std::string_view text, const std::map<std::string, Expr>& values) {
  return parse_formula(text).substitute(values);
}

Expr wrapped(const Expr& expr, const Grid& grid) {
  std::map<std::string, Expr> values;
  const auto wrap = [&](const std::string& name, double first, double last) {
    const Expr x = Expr::variable(name);
    const double period = last - first;
    values[name] = choose(less(x, first), x + period, choose(less(x, last), x, x - period));
  };
  for (int d = 0; d < grid.dimensions; ++d) {
    const Axis& axis = grid.axes[d];
    if (!axis.is_periodic()) continue;
    wrap(axis.name(), axis.min(), axis.max());
    wrap(index_variables[d], 0, static_cast<double>(axis.points()));
  }
  return expr.substitute(values);
}

Varies varies_of(const Expr& expr, const Grid& grid, const Terms& terms) {
  const bool uses_state = terms.uses_state({expr, {}});
  const std::set<std::string> names = expr.variables();
  Varies varies{};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    varies[axis] = uses_state || names.contains(grid.axes[axis].name()) ||
                   names.contains(index_variables[axis]);
  }
  return varies;
}

Box reduced(Box box, const Varies& varies) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!varies[axis]) box.end[axis] = std::min(box.end[axis], box.begin[axis] + 1);
  }
  return box;
}

bool all_finite_from(const double* values, Index count, double least) {
  const auto is_bad = [&](Index i) {
    const Pack value = load(values + i);
    return ~((value >= Pack(least)) & (value < Pack(HUGE_VAL)));
  };
  Mask bad(false);
  Index i = 0;
  for (; i + lanes <= count; i += lanes) bad = bad | is_bad(i);
  if (i < count) bad = bad | (is_bad(i) & first_lanes(count - i));
  return !any(bad);
}

Error bad_value(const Terms& terms, const Grid& grid, const Formula& formula, double value,
                const Position& position, double time, std::string_view advice) {
  std::string text = fmt::format("{} is {} at ", formula.origin,
                                 std::isnan(value) ? "NaN" : fmt::format("{:g}", value));
  std::map<std::string, Expr> place{{"t", time}};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    place[grid.axes[axis].name()] = position[axis];
    text +=
        fmt::format("{}{} = {:g}", axis > 0 ? ", " : "", grid.axes[axis].name(), position[axis]);
  }
  if (formula.expr.depends_on("t")) text += fmt::format(", t = {:g}", time);
  text += advice;
  if (!std::isfinite(value)) text += explain_gaps(formula.expr, place);
  if (std::isinf(value) && !terms.fields.empty() && terms.uses_state(formula)) {
    text +=
        "\n  The solution has probably blown up. Take smaller steps; if it still does, the "
        "equation's own solution grows without bound.";
  }
  return terms.uses_state(formula) ? numerical_failure(text) : bad_input(text);
}

}  // namespace courant
