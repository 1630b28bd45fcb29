#pragma once

#include <unordered_map>

#include "formula/node.hpp"
#include "formula/rewriter.hpp"

namespace courant {

/// `root` rebuilt from its leaves up. Private to this layer.
inline Expr rewritten(const Expr& root, Rewriter::Rule rule) {
  return Rewriter(std::move(rule))(root);
}

/// Empty for a number or a variable.
inline std::string_view operation_name(const Expr& term) {
  return term.node().operation != nullptr ? term.node().operation->name : "";
}

}  // namespace courant
