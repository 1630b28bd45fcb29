#include "models/common/field_formulas.hpp"

#include <map>

namespace courant {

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

std::vector<Expr> expressions_of(const std::vector<Formula>& formulas) {
  std::vector<Expr> exprs;
  exprs.reserve(formulas.size());
  for (const Formula& formula : formulas) exprs.push_back(formula.expr);
  return exprs;
}

}  // namespace courant
