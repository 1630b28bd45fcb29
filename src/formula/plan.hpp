#pragma once

#include <cstdint>
#include <vector>

#include "formula/operation.hpp"
#include "formula/program.hpp"

namespace courant {

/// A set of the things that can change between runs, one bit each.
using Causes = std::uint64_t;

/// The row has grown, so its far end is yet to be computed.
constexpr Causes longer_row = Causes{1} << 63;

/// Past the 63rd, inputs share bits, which can only make a run compute more than it must.
constexpr Causes cause_of_input(std::size_t input) { return Causes{1} << input % 63; }

/// The distinct terms of some expressions in an order of evaluation, and where each is kept.
struct Plan {
  struct Term {
    const Operation* operation = nullptr;  ///< null for an input or a constant
    std::vector<std::size_t> arguments{};
    double value = 0;  ///< of a constant
    bool is_row = false;
    Causes causes = 0;
    Index row = 0;  ///< the register of a computed row
  };

  Plan(const std::vector<Expr>& expressions, const std::vector<Program::Input>& inputs);

  std::vector<Term> terms;           ///< the inputs come first
  std::vector<std::size_t> outputs;  ///< each a computed row
  Index rows = 0;
};

}  // namespace courant
