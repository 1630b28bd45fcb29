// The graph behind expressions. Private to this layer.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formula/expr.hpp"
#include "formula/operation.hpp"

namespace courant {

/// The longest chain of operations. It bounds the recursion of destructors; nothing else recurses.
constexpr int deepest_expression = 5000;

/// An operation on `arguments`; or else a variable, if it has a name; or else a constant.
struct ExprNode {
  const Operation* operation = nullptr;
  std::vector<Expr> arguments{};
  std::string name{};
  double value = 0;
  int depth = 0;
  std::shared_ptr<const Interpolant> interpolant{};  ///< keeps such an `operation` alive

  bool is_variable() const { return !name.empty(); }
};

/// The simplified result of `operation`. Throws a bad-input Error if it is too deep.
Expr call(const Operation& operation, std::vector<Expr> arguments);
/// The same for the operation called `name`, which must exist.
Expr call(std::string_view name, std::vector<Expr> arguments);

/// The terms of `roots`, each after its arguments, and once however often it is used.
std::vector<Expr> terms_in_order(std::span<const Expr> roots);

}  // namespace courant
