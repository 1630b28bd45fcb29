// Formulas on a side, for code that fills the ghosts there in a way of its own.
#pragma once

#include <vector>

#include "input/sampler.hpp"
#include "models/hyperbolic/settings.hpp"

namespace courant {

/// The layer of points next to `side`, moved onto it.
inline Lattice edge_lattice(const Block& block, Side side) {
  const Index last = side.is_upper ? block.count()[side.axis] - 1 : 0;
  Lattice lattice(block, block.box().with(side.axis, last, last + 1));
  const Axis& axis = block.grid().axes[side.axis];
  lattice.positions[side.axis] = {side.is_upper ? axis.max() : axis.min()};
  return lattice;
}

/// `value(rule)`, for the first of a side's `rules` that holds at each point.
template <class Value>
Expr by_part(const std::vector<GhostRule>& rules, Value&& value) {
  Expr result;
  for (Index n = std::ssize(rules) - 1; n >= 0; --n) {
    const GhostRule& rule = rules[n];
    result = rule.where ? choose(rule.where->expr, value(rule), result) : value(rule);
  }
  return result;
}

}  // namespace courant
