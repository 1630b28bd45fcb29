#include "models/diffusion/terms.hpp"

namespace courant {
namespace {

template <class Test>
bool any_rule(const Terms& terms, Test&& test) {
  const auto in_rules = [&](const Rules& rules) { return std::ranges::any_of(rules, test); };
  return std::ranges::any_of(terms.sides, in_rules) || in_rules(terms.region_rules);
}

/// Over the formulas of the left side, the sides' data apart.
template <class Test>
bool any_coefficient(const Terms& terms, Test&& test) {
  return test(terms.capacity) || test(terms.reaction) ||
         std::ranges::any_of(terms.diffusivity, test) ||
         std::ranges::any_of(terms.velocity, test) || std::ranges::any_of(terms.flux, test) ||
         any_rule(terms, [&](const Rule& rule) { return test(rule.coefficient); });
}

template <class Test>
bool any_formula(const Terms& terms, Test&& test) {
  return test(terms.source) || any_coefficient(terms, test) ||
         any_rule(terms, [&](const Rule& rule) { return test(rule.value); });
}

/// Whether `variable` is one of `fields`, or a derivative of one.
bool is_of_state(const std::string& variable, const Names& fields) {
  return std::ranges::any_of(fields, [&](const std::string& field) {
    return variable == field || variable.starts_with(field + '_');
  });
}

}  // namespace

bool Terms::uses_state(const Formula& formula) const {
  return uses_field(formula) ||
         std::ranges::any_of(formula.expr.variables(),
                             [&](const std::string& name) { return is_of_state(name, fields); });
}

bool Terms::is_nonlinear() const {
  return any_formula(*this, [&](const Formula& formula) { return uses_state(formula); });
}

bool Terms::is_coupled() const {
  return any_formula(*this, [&](const Formula& formula) {
    return std::ranges::any_of(formula.expr.variables(), [&](const std::string& name) {
      return name != field && is_of_state(name, fields);
    });
  });
}

bool Terms::operator_changes() const {
  return any_coefficient(*this, [&](const Formula& formula) { return changes(formula); }) ||
         any_rule(*this, [&](const Rule& rule) { return uses_state(rule.value); });
}

bool Terms::right_side_changes() const {
  return any_formula(*this, [&](const Formula& formula) { return changes(formula); });
}

}  // namespace courant
