#include "formula/delta.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "formula/rewrite.hpp"

namespace courant {
namespace {

/// Terms that each have a delta.
using Singular = std::vector<DeltaTerm>;

template <class Change>
void append_changed(Singular& to, const Singular& terms, Change&& change) {
  for (const DeltaTerm& term : terms) to.push_back({change(term.factor), term.arguments});
}

void require_few_deltas(std::size_t terms, std::size_t most) {
  if (terms > most) throw bad_input("there are too many deltas");
}

Singular product_terms(const Expr& product, const Singular& left, const Singular& right) {
  require_few_deltas(left.size() * right.size(), 10'000);
  const Expr a = without_deltas(product.node().arguments[0]);
  const Expr b = without_deltas(product.node().arguments[1]);
  Singular terms;
  append_changed(terms, left, [&](const Expr& f) { return f * b; });
  append_changed(terms, right, [&](const Expr& f) { return a * f; });
  for (const DeltaTerm& first : left) {
    for (const DeltaTerm& second : right) {
      terms.push_back({first.factor * second.factor, first.arguments});
      std::ranges::copy(second.arguments, std::back_inserter(terms.back().arguments));
    }
  }
  return terms;
}

/// Of `term`, from those of its arguments, which are not all empty.
Singular combined_terms(const Expr& term, const std::vector<Singular>& parts) {
  const std::string_view name = operation_name(term);
  const std::vector<Expr>& arguments = term.node().arguments;
  if (name == "*") return product_terms(term, parts[0], parts[1]);
  Singular terms;
  if (name == "+" || name == "-" || name == "(negate)") {
    if (name != "(negate)") terms = parts.front();
    append_changed(terms, parts.back(), [&](const Expr& f) { return name == "+" ? f : -f; });
  } else if (name == "/" && parts[1].empty()) {
    append_changed(terms, parts[0], [&](const Expr& f) { return f / arguments[1]; });
  } else if (name == "if" && parts[0].empty()) {
    append_changed(terms, parts[1], [&](const Expr& f) { return choose(arguments[0], f, 0); });
    append_changed(terms, parts[2], [&](const Expr& f) { return choose(arguments[0], 0, f); });
  } else {
    throw bad_input(fmt::format(
        "delta has no meaning under {}; it may only be multiplied, added, or chosen by if",
        in_quotes(name)));
  }
  return terms;
}

}  // namespace

std::vector<Expr> delta_arguments(const Expr& expr) {
  std::vector<Expr> arguments;
  for (const Expr& term : terms_in_order({&expr, 1})) {
    if (operation_name(term) == "delta") arguments.push_back(term.node().arguments[0]);
  }
  return arguments;
}

Expr without_deltas(const Expr& expr) {
  if (!has_delta(expr)) return expr;
  return rewritten(expr, [](const Expr& term, const std::vector<Expr>& arguments) {
    const std::string_view name = operation_name(term);
    const bool is_void = name == "if" && arguments[1].is_zero() && arguments[2].is_zero();
    return name == "delta" || is_void ? std::optional<Expr>(0) : std::nullopt;
  });
}

std::vector<DeltaTerm> delta_terms(const Expr& expr) {
  if (!has_delta(expr)) return {{expr}};
  std::unordered_map<const ExprNode*, Singular> singular;
  for (const Expr& term : terms_in_order({&expr, 1})) {
    std::vector<Singular> parts;
    for (const Expr& argument : term.node().arguments) parts.push_back(singular[&argument.node()]);
    Singular& terms = singular[&term.node()];
    if (!std::ranges::all_of(parts, &Singular::empty)) {
      terms = combined_terms(term, parts);
      require_few_deltas(terms.size(), 100'000);
    } else if (operation_name(term) == "delta") {
      terms = {{1, term.node().arguments}};
    }
    std::erase_if(terms, [](const DeltaTerm& part) { return part.factor.is_zero(); });
  }
  Singular terms = singular[&expr.node()];
  terms.insert(terms.begin(), {without_deltas(expr)});
  return terms;
}

}  // namespace courant
