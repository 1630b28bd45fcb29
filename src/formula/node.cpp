#include "formula/node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "formula/interpolant.hpp"
#include "formula/power.hpp"

namespace courant {
namespace {

std::optional<Expr> fold_constants(const Operation& operation, const std::vector<Expr>& arguments) {
  std::array<double, most_operands> values{};
  for (std::size_t n = 0; n < arguments.size(); ++n) {
    const std::optional<double> value = arguments[n].constant();
    if (!value) return std::nullopt;
    values[n] = *value;
  }
  return operation.evaluate(values);
}

std::optional<Expr> simplify_power(const Expr& base, const Expr& exponent) {
  const std::optional<double> value = exponent.constant();
  if (!value) return std::nullopt;
  if (const auto n = small_integer(*value)) return integer_power(base, *n);
  if (*value == 0.5) return call("sqrt", {base});
  return std::nullopt;
}

std::optional<Expr> simplify_product(const Expr& a, const Expr& b) {
  if (a.is_zero() || b.is_zero()) return 0;
  if (a.constant() == 1.0) return b;
  if (b.constant() == 1.0) return a;
  return std::nullopt;
}

std::optional<Expr> simplify_branch(const std::vector<Expr>& arguments) {
  const std::optional<double> condition = arguments[0].constant();
  if (!condition) return std::nullopt;
  if (std::isnan(*condition)) return arguments[0];
  return arguments[*condition != 0 ? 1 : 2];
}

std::optional<Expr> simplify(const Operation& operation, const std::vector<Expr>& arguments) {
  const std::string_view name = operation.name;
  const Expr& a = arguments.front();
  const Expr& b = arguments.back();
  if (name == "pow") return simplify_power(a, b);
  if (name == "*") return simplify_product(a, b);
  if (name == "if") return simplify_branch(arguments);
  if ((name == "+" || name == "-") && b.is_zero()) return a;
  if (name == "+" && a.is_zero()) return b;
  if (name == "-" && a.is_zero()) return -b;
  if (name == "/" && (a.is_zero() || b.constant() == 1.0)) return a;
  if (name == "(negate)" && a.node().operation == &operation) return a.node().arguments.front();
  return std::nullopt;
}

}  // namespace

Expr call(const Operation& operation, std::vector<Expr> arguments) {
  if (auto constant = fold_constants(operation, arguments)) return *std::move(constant);
  if (auto simpler = simplify(operation, arguments)) return *std::move(simpler);
  int depth = 0;
  for (const Expr& argument : arguments) depth = std::max(depth, argument.node().depth + 1);
  if (depth > deepest_expression) {
    throw bad_input(fmt::format("the formula is more than {} operations deep", deepest_expression));
  }
  ExprNode node{.operation = &operation, .arguments = std::move(arguments), .depth = depth};
  for (const Expr& argument : node.arguments) node.variable_bits |= argument.node().variable_bits;
  if (operation.interpolant != nullptr) {
    node.interpolant = operation.interpolant->shared_from_this();
  }
  return Expr(std::make_shared<const ExprNode>(std::move(node)));
}

Expr call(std::string_view name, std::vector<Expr> arguments) {
  return call(*find_operation(name), std::move(arguments));
}

std::vector<Expr> terms_in_order(std::span<const Expr> roots) {
  TermSet seen;
  return further_terms(roots, seen);
}

std::vector<Expr> further_terms(std::span<const Expr> roots, TermSet& seen) {
  struct Visit {
    const Expr* term;
    std::size_t next_argument;
  };
  std::vector<Expr> order;
  std::vector<Visit> path;
  const auto enter = [&](const Expr& term) {
    if (seen.insert(&term.node())) path.push_back({&term, 0});
  };
  for (const Expr& root : roots) {
    enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      const std::vector<Expr>& arguments = visit.term->node().arguments;
      if (visit.next_argument < arguments.size()) {
        enter(arguments[visit.next_argument++]);
      } else {
        order.push_back(*visit.term);
        path.pop_back();
      }
    }
  }
  return order;
}

}  // namespace courant
