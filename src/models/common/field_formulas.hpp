#pragma once

#include <optional>
#include <vector>

#include "input/scope.hpp"

namespace courant {

/// A formula for each field, where there is one.
using FieldFormulas = std::vector<std::optional<Formula>>;

/// Reads `equation.fields`, a list of at most `most` names, or else gives `u`. `derived` lists any
/// further variables that the fields bring with them.
Names read_field_names(const Entry& equation, const Grid& grid, std::size_t most,
                       Names (*derived)(const Names& fields, const Grid& grid) = nullptr);

/// Reads the keys of `table` that are named after `fields`.
FieldFormulas read_field_formulas(const Entry& table, const Scope& scope, const Names& fields);

/// `expr` with each of `names` replaced by the matching one of `values`.
Expr substitute(const Expr& expr, const Names& names, const std::vector<Expr>& values);
std::vector<Expr> substitute(const std::vector<Expr>& exprs, const Names& names,
                             const std::vector<Expr>& values);

std::vector<Expr> variables_named(const Names& names);
bool uses_any(const Expr& expr, const Names& names);

std::vector<Expr> expressions_of(const std::vector<Formula>& formulas);

}  // namespace courant
