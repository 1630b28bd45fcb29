// Where in space a formula may jump.
#pragma once

#include <functional>
#include <vector>

#include "base/text.hpp"
#include "formula/expr.hpp"

namespace courant {

class Rewriter;

/// The surface where `value` is zero, or where it is any whole number.
struct LevelSet {
  Expr value;
  bool repeats = false;
};

/// A piecewise constant part of a formula, such as a condition, of position and `t` alone.
struct Jump {
  Expr step;
  /// The level sets off which the step is constant and their values are smooth, by their numbers.
  std::vector<std::size_t> levels;
};

/// The largest such parts of some formulas. Equal ones are listed once.
struct Jumps {
  /// Those of `formulas` come first, and then any more that `others` have.
  Jumps(const std::vector<Expr>& formulas, const Names& coordinates,
        const std::vector<Expr>& others = {});

  std::vector<Jump> jumps;
  std::size_t of_formulas = 0;
  /// Each comes after those that its value contains.
  std::vector<LevelSet> levels;
};

// Some conditions name points of the grid rather than parts of space: `x == 0.5`, and those that
// have been pinned. They are no jumps.

/// Pins each comparison a < b (or a > b, ...) if `wants(smaller, larger)`.
Rewriter condition_pinner(std::function<bool(const Expr&, const Expr&)> wants);
/// `expr` with `values` put in within such conditions only.
Expr substitute_in_pinned(const Expr& expr, const std::map<std::string, Expr>& values);
bool has_pinned_conditions(const Expr& expr, const Names& coordinates);

/// The a of abs(a), if `expr` is that.
std::optional<Expr> under_abs(const Expr& expr);
/// `expr` with `change` applied to each term of its outermost sum.
Expr with_each_summand(const Expr& expr, const std::function<Expr(const Expr&)>& change);

}  // namespace courant
