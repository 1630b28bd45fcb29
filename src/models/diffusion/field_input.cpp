#include "models/diffusion/field_input.hpp"

#include <fmt/format.h>

#include "models/diffusion/quantities.hpp"

namespace courant {
namespace {

Error needs_exact(const Entry& user, const std::string& field) {
  return user.error(
      fmt::format("{} needs the exact solution; give {} in [exact]", user.path(), field));
}

bool is_used(const std::string& field, const std::vector<Formula>& formulas) {
  const Terms alone{.field = field, .fields = {field}};
  return std::ranges::any_of(formulas,
                             [&](const Formula& formula) { return alone.uses_state(formula); });
}

}  // namespace

Names slope_names(const Names& fields, const Grid& grid) {
  Names names;
  for (const std::string& field : fields) {
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      names.push_back(derivative_name(field, grid.axes[axis]));
    }
  }
  return names;
}

Names curvature_names(const Names& fields, const Grid& grid) {
  if (grid.dimensions > 1) return {};
  Names names;
  for (const std::string& field : fields) names.push_back(derivative_name(field, grid.axes[0], 2));
  return names;
}

void refuse_time(const Formula& formula) {
  if (!formula.expr.depends_on("t")) return;
  throw bad_input(formula.origin + " uses t, but a steady problem has no time");
}

FieldInput::FieldInput(const Scope& scope, const Grid& grid, const std::optional<Formula>& exact)
    : scope_(scope), grid_(grid), fields_{"u"}, exact_{exact}, is_steady_(true) {}

FieldInput::FieldInput(const Scope& scope, const Grid& grid, Names fields, FieldFormulas exact,
                       std::size_t field)
    : scope_(scope),
      grid_(grid),
      fields_(std::move(fields)),
      exact_(std::move(exact)),
      field_(field) {}

Entry FieldInput::own(const Entry& entry) const {
  if (is_steady_ || !entry.is_list()) return entry;
  return entry.list(fields_.size(), "one per field")[field_];
}

Names FieldInput::variables(Uses uses) const {
  const bool has_slopes = uses >= Uses::slopes && !is_steady_;
  Names variables = uses >= Uses::values ? fields_ : Names{};
  if (has_slopes) variables = joined(variables, slope_names(fields_, grid_));
  if (has_slopes && uses >= Uses::curvatures) {
    variables = joined(variables, curvature_names(fields_, grid_));
  }
  return variables;
}

Formula FieldInput::source(const Entry& entry, Uses uses, std::optional<Side> side) const {
  Formula result = scope_.source(entry, variables(uses), side);
  check_time(result);
  return result;
}

Formula FieldInput::formula(const Entry& entry, Uses uses) const {
  Formula result = scope_.formula(entry, variables(uses));
  check_time(result);
  return result;
}

bool FieldInput::is_formula(const Entry& entry) const {
  try {
    scope_.formula(entry);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void FieldInput::check_time(const Formula& formula) const {
  if (is_steady_) refuse_time(formula);
}

const Formula& FieldInput::exact(const Entry& user) const {
  if (!exact_[field_]) throw needs_exact(user, fields_[field_]);
  return *exact_[field_];
}

Solution FieldInput::solution(const Entry& user, const std::vector<Formula>& formulas) const {
  Solution known{{fields_[field_], exact(user).expr}};
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    if (!exact_[field]) {
      if (is_used(fields_[field], formulas)) throw needs_exact(user, fields_[field]);
      continue;
    }
    const Expr& value = exact_[field]->expr;
    known.emplace(fields_[field], value);
    const Names slopes = slope_names({fields_[field]}, grid_);
    for (int axis = 0; axis < grid_.dimensions; ++axis) {
      known.emplace(slopes[axis], value.derivative(grid_.axes[axis].name()));
    }
    for (const std::string& name : curvature_names({fields_[field]}, grid_)) {
      known.emplace(name, known.at(slopes[0]).derivative(grid_.axes[0].name()));
    }
  }
  return known;
}

}  // namespace courant
