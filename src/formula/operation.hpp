#pragma once

#include <array>
#include <span>
#include <string_view>

#include "base/index.hpp"
#include "formula/expr.hpp"

namespace courant {

class Interpolant;

constexpr std::size_t most_operands = 4;

/// The values that a kernel reads: point `i` is at `values[i & mask]`. A row has every bit of the
/// mask set; a uniform value has none, and fills one pack.
struct Operand {
  const double* values = nullptr;
  Index mask = 0;
};
using Operands = std::array<Operand, most_operands>;

/// What the chain rule needs to differentiate f(a, b, c).
struct Chain {
  Expr f;
  Expr a, b, c;
  Expr da, db, dc;
};

/// An operator or a function. The names of functions start with a letter.
struct Operation {
  std::string_view name;
  std::size_t arity;
  /// Fills `count` points, and may go on to the end of a pack. `result` may be an operand.
  void (*kernel)(const Operands& operands, double* result, Index count);
  Expr (*derivative)(const Chain& chain);
  /// The owner of an operation that looks up data, which takes the place of the kernel.
  const Interpolant* interpolant = nullptr;

  /// One point, by the same kernel, so that a constant folds to the bits that a row would hold.
  double evaluate(std::span<const double> arguments) const;
};

std::span<const Operation> operations();

/// The operation called `name`, or null.
const Operation* find_operation(std::string_view name);

}  // namespace courant
