// Work on many expressions that share terms, as parameters do, in a time linear in their joint
// size.
#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "formula/expr.hpp"
#include "formula/term_set.hpp"

namespace courant {

/// Rebuilds expressions from their leaves up, each term once however many of them hold it.
class Rewriter {
 public:
  /// May give the replacement of a term, whose arguments have been rebuilt.
  using Rule =
      std::function<std::optional<Expr>(const Expr& term, const std::vector<Expr>& arguments)>;

  explicit Rewriter(Rule rule) : rule_(std::move(rule)) {}

  Expr operator()(const Expr& root);

 private:
  Rule rule_;
  std::vector<Expr> roots_;  ///< keep the known terms alive
  TermSet seen_;
  std::unordered_map<const ExprNode*, Expr> images_;  ///< of the terms that changed
};

/// Does as `Expr::substitute`. `values` must outlive it.
Rewriter substitution(const std::map<std::string, Expr>& values);

/// Lists the variables of expressions, which must outlive it.
class VariableSearch {
 public:
  /// Those in the terms of `expr` that no earlier call has met.
  std::set<std::string> further_in(const Expr& expr);

 private:
  TermSet seen_;
};

}  // namespace courant
