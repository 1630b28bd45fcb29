#include "formula/fusion.hpp"

#include <algorithm>

#include "formula/kernels.hpp"

namespace courant {
namespace {

constexpr std::string_view fusable_signs = "+-*";

template <char sign>
Pack combined(Pack a, Pack b) {
  return sign == '+' ? a + b : sign == '-' ? a - b : a * b;
}

/// (a inner b) outer c, or with the outer operands swapped.
template <char inner, char outer, bool is_swapped>
Pack nested(Pack a, Pack b, Pack c) {
  const Pack first = combined<inner>(a, b);
  return is_swapped ? combined<outer>(c, first) : combined<outer>(first, c);
}

template <std::size_t... N>
constexpr auto nested_operations(std::index_sequence<N...> /*numbers*/) {
  return std::array{Operation{
      "(nested)", 3,
      kernels::over_packs<nested<fusable_signs[N % 3], fusable_signs[N / 3 % 3], N / 9 == 1>, 0, 1,
                          2>,
      nullptr}...};
}

/// By inner sign + 3·outer sign + 9·(the place of the inner term).
constexpr auto nested_table = nested_operations(std::make_index_sequence<18>());

/// The position in `fusable_signs` of a row's operation, or `npos`.
std::size_t fusable_sign(const Plan::Term& term) {
  if (!term.is_row || term.operation == nullptr) return std::string_view::npos;
  return fusable_signs.find(term.operation->name);
}

}  // namespace

void fuse_arithmetic(Plan& plan) {
  std::vector<int> readers(plan.terms.size());
  for (const std::size_t output : plan.outputs) ++readers[output];
  for (const Plan::Term& term : plan.terms) {
    for (const std::size_t argument : term.arguments) ++readers[argument];
  }
  for (Plan::Term& term : plan.terms) {
    const std::size_t outer = fusable_sign(term);
    for (std::size_t place = 0; place < 2 && outer != std::string_view::npos; ++place) {
      Plan::Term& operand = plan.terms[term.arguments[place]];
      const std::size_t inner = fusable_sign(operand);
      if (inner == std::string_view::npos || readers[term.arguments[place]] > 1) continue;
      // A row that outlasts changes of a uniform value is worth keeping.
      if (!plan.terms[term.arguments[1 - place]].is_row && term.causes != operand.causes) continue;
      term.operation = &nested_table[inner + 3 * outer + 9 * place];
      term.arguments = {operand.arguments[0], operand.arguments[1], term.arguments[1 - place]};
      operand = {};
      break;
    }
  }
}

}  // namespace courant
