#include "models/common/field_formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "formula/parse.hpp"

namespace courant {

Names read_field_names(const Entry& equation, const Grid& grid, std::size_t most,
                       Names (*derived)(const Names& fields, const Grid& grid)) {
  const std::optional<Entry> entry = equation.find("fields");
  if (!entry) return {"u"};
  const std::vector<Entry> items = entry->list();
  if (items.empty() || items.size() > most) {
    throw entry->must_be(fmt::format("a list of 1 to {} names", most));
  }
  Names fields;
  for (const Entry& item : items) fields.push_back(item.text());
  Names taken{"t", "x", "y", "z", "corners"};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    taken.insert(taken.end(), {grid.axes[axis].name(), 'd' + grid.axes[axis].name()});
  }
  if (derived != nullptr) taken = joined(taken, derived(fields, grid));
  for (const Entry& item : items) {
    const std::string name = item.text();
    const auto refusal = [&](std::string_view reason) {
      return item.error(fmt::format("{} cannot name a field: {}", in_quotes(name), reason));
    };
    if (!is_variable_name(name)) {
      throw refusal("use letters, digits and _, but not pi or a function's name");
    }
    if (std::ranges::count(fields, name) > 1) throw refusal("equation.fields lists it twice");
    if (std::ranges::count(taken, name) > 0) {
      throw refusal("time, a coordinate, a spacing, a derivative or the cells' corners have it");
    }
  }
  return fields;
}

FieldFormulas read_field_formulas(const Entry& table, const Scope& scope, const Names& fields) {
  FieldFormulas formulas;
  for (const std::string& field : fields) {
    const std::optional<Entry> entry = table.find(field);
    formulas.push_back(entry ? std::optional(scope.formula(*entry)) : std::nullopt);
  }
  return formulas;
}

Expr substitute(const Expr& expr, const Names& names, const std::vector<Expr>& values) {
  std::map<std::string, Expr> replacements;
  for (std::size_t i = 0; i < names.size(); ++i) replacements.emplace(names[i], values[i]);
  return expr.substitute(replacements);
}

std::vector<Expr> substitute(const std::vector<Expr>& exprs, const Names& names,
                             const std::vector<Expr>& values) {
  std::vector<Expr> results;
  results.reserve(exprs.size());
  for (const Expr& expr : exprs) results.push_back(substitute(expr, names, values));
  return results;
}

std::vector<Expr> variables_named(const Names& names) {
  std::vector<Expr> variables(names.size());
  std::ranges::transform(names, variables.begin(), Expr::variable);
  return variables;
}

bool uses_any(const Expr& expr, const Names& names) {
  return std::ranges::any_of(names, [&](const std::string& name) { return expr.depends_on(name); });
}

std::vector<Expr> expressions_of(const std::vector<Formula>& formulas) {
  std::vector<Expr> exprs;
  exprs.reserve(formulas.size());
  for (const Formula& formula : formulas) exprs.push_back(formula.expr);
  return exprs;
}

}  // namespace courant
