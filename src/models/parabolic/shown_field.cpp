#include "models/parabolic/shown_field.hpp"

#include <utility>

#include "models/diffusion/conditions.hpp"
#include "models/diffusion/field_view.hpp"

namespace courant {
namespace {

bool has_whole_sides(const Terms& terms) {
  return !terms.region &&
         std::ranges::all_of(terms.sides, [](const Rules& rules) { return rules.size() <= 1; });
}

bool has_moving_data(const Terms& terms) {
  return std::ranges::any_of(terms.sides, [&](const Rules& rules) {
    return !rules.empty() && is_dirichlet(rules[0]) && terms.changes(rules[0].value);
  });
}

}  // namespace

ShownField::ShownField(const Block& block, Discretization& discretization)
    : block_(block),
      discretization_(discretization),
      has_only_rim_(has_whole_sides(discretization.terms())),
      has_steady_rim_(has_only_rim_ && !has_moving_data(discretization.terms())),
      rim_(rim_of(block, discretization)) {}

void ShownField::update(double time, Field& u) {
  if (has_steady_rim_ && rim_measures_) return;
  is_shown_ = true;
  discretization_.fill_fixed(time, u);
  rim_measures_.emplace();
  for (const Box& part : rim_) {
    rim_measures_->add(courant::measure(block_, discretization_, u, part));
    if (!has_steady_rim_) continue;
    for_each_point(part, [&](const Index3& point) { rim_values_.push_back(u[point]); });
  }
}

Measures ShownField::measure(const Field& u, const std::optional<Measures>& of_unknowns) const {
  Measures all = of_unknowns && has_only_rim_
                     ? *of_unknowns
                     : courant::measure(block_, discretization_, u, discretization_.unknowns());
  all.add(rim_measures_.value_or(Measures()));
  return all;
}

void ShownField::show(Field& u) {
  if (rim_values_.empty() || std::exchange(is_shown_, true)) return;
  auto value = rim_values_.begin();
  for (const Box& part : rim_) {
    for_each_point(part, [&](const Index3& point) { u[point] = *value++; });
  }
}

void ShownField::hide(Field& u) {
  if (std::exchange(is_shown_, false)) discretization_.clear_fixed(u);
}

}  // namespace courant
