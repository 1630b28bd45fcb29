#pragma once

#include <optional>
#include <vector>

#include "input/scope.hpp"

namespace courant {

/// A formula for each field, where there is one.
using FieldFormulas = std::vector<std::optional<Formula>>;

/// Reads the keys of `table` that are named after `fields`.
FieldFormulas read_field_formulas(const Entry& table, const Scope& scope, const Names& fields);

/// `expr` with each of `names` replaced by the matching one of `values`.
Expr substitute(const Expr& expr, const Names& names, const std::vector<Expr>& values);
std::vector<Expr> substitute(const std::vector<Expr>& exprs, const Names& names,
                             const std::vector<Expr>& values);

std::vector<Expr> expressions_of(const std::vector<Formula>& formulas);

}  // namespace courant
