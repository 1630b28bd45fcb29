#include "formula/expr.hpp"

#include <algorithm>
#include <utility>

#include "formula/fold.hpp"
#include "formula/reciprocals.hpp"
#include "formula/rewriter.hpp"

namespace courant {
namespace {

Expr chain_rule(const Expr& term, const std::vector<Expr>& slopes) {
  if (std::ranges::all_of(slopes, &Expr::is_zero)) return 0;
  const auto at = [](const std::vector<Expr>& list, std::size_t n) {
    return list[std::min(n, list.size() - 1)];
  };
  const std::vector<Expr>& arguments = term.node().arguments;
  return term.node().operation->derivative({term, at(arguments, 0), at(arguments, 1),
                                            at(arguments, 2), at(slopes, 0), at(slopes, 1),
                                            at(slopes, 2)});
}

}  // namespace

Expr::Expr(double value) : node_(std::make_shared<const ExprNode>(ExprNode{.value = value})) {}

Expr Expr::variable(std::string name) {
  const std::uint64_t bit = variable_bit(name);
  return Expr(
      std::make_shared<const ExprNode>(ExprNode{.name = std::move(name), .variable_bits = bit}));
}

std::optional<double> Expr::constant() const {
  if (node_->operation != nullptr || node_->is_variable()) return std::nullopt;
  return node_->value;
}

bool Expr::depends_on(std::string_view variable) const {
  const std::uint64_t bit = variable_bit(variable);
  TermSet seen;
  for (std::vector<const ExprNode*> waiting{node_.get()}; !waiting.empty();) {
    const ExprNode* const node = waiting.back();
    waiting.pop_back();
    if ((node->variable_bits & bit) == 0 || !seen.insert(node)) continue;
    if (node->is_variable() && node->name == variable) return true;
    for (const Expr& argument : node->arguments) waiting.push_back(&argument.node());
  }
  return false;
}

std::set<std::string> Expr::variables() const { return VariableSearch().further_in(*this); }

Expr Expr::derivative(std::string_view variable) const {
  if (!depends_on(variable)) return 0;
  return fold_terms<Expr>(*this, [&](const Expr& term, const std::vector<Expr>& slopes) -> Expr {
    if (term.node().is_variable()) return term.node().name == variable ? 1 : 0;
    return chain_rule(term, slopes);
  });
}

Expr Expr::substitute(const std::map<std::string, Expr>& values) const {
  return substitution(values)(*this);
}

Expr with_reciprocals(const Expr& expr) {
  return fold_terms<Expr>(expr, [](const Expr& term, std::vector<Expr> arguments) {
    const Operation* operation = term.node().operation;
    if (operation == nullptr) return term;
    if (operation->name == "/") return arguments[0] * (1 / arguments[1]);
    return call(*operation, std::move(arguments));
  });
}

Expr operator+(const Expr& a, const Expr& b) { return call("+", {a, b}); }
Expr operator-(const Expr& a, const Expr& b) { return call("-", {a, b}); }
Expr operator*(const Expr& a, const Expr& b) { return call("*", {a, b}); }
Expr operator/(const Expr& a, const Expr& b) { return call("/", {a, b}); }
Expr operator-(const Expr& a) { return call("(negate)", {a}); }
Expr pow(const Expr& base, const Expr& exponent) { return call("pow", {base, exponent}); }
Expr less(const Expr& a, const Expr& b) { return call("<", {a, b}); }

Expr choose(const Expr& condition, const Expr& then, const Expr& otherwise) {
  return call("if", {condition, then, otherwise});
}

}  // namespace courant
