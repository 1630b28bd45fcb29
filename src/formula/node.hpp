// The graph behind expressions. Private to this layer.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formula/expr.hpp"
#include "formula/operation.hpp"
#include "formula/term_set.hpp"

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
  /// The `variable_bit` of each variable in it. Names may share a bit.
  std::uint64_t variable_bits = 0;
  std::shared_ptr<const Interpolant> interpolant{};  ///< keeps such an `operation` alive

  bool is_variable() const { return !name.empty(); }
};

inline std::uint64_t variable_bit(std::string_view name) {
  unsigned hash = 0;
  for (const char letter : name) hash = 31 * hash + static_cast<unsigned char>(letter);
  return std::uint64_t{1} << hash % 64;
}

/// The simplified result of `operation`. Throws a bad-input Error if it is too deep.
Expr call(const Operation& operation, std::vector<Expr> arguments);
/// The same for the operation called `name`, which must exist.
Expr call(std::string_view name, std::vector<Expr> arguments);

/// The terms of `roots`, each after its arguments, and once however often it is used.
std::vector<Expr> terms_in_order(std::span<const Expr> roots);
/// The same for the terms that are not yet in `seen`, to which they are added.
std::vector<Expr> further_terms(std::span<const Expr> roots, TermSet& seen);

}  // namespace courant
