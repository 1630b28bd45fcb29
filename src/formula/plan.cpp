#include "formula/plan.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "formula/fusion.hpp"
#include "formula/node.hpp"

namespace courant {
namespace {

using Term = Plan::Term;

/// Adds terms to a list, unless an equal one is there.
class TermList {
 public:
  explicit TermList(std::vector<Term>& terms) : terms_(terms) {}

  std::size_t add(Term term) {
    const std::string_view name = term.operation != nullptr ? term.operation->name : "";
    if (name == "+" || name == "*") std::ranges::sort(term.arguments);
    const Key key{term.operation, term.arguments, std::bit_cast<std::uint64_t>(term.value)};
    const auto [found, is_new] = numbers_.emplace(key, terms_.size());
    if (!is_new) return found->second;
    for (const std::size_t argument : term.arguments) {
      term.is_row = term.is_row || terms_[argument].is_row;
      term.causes |= terms_[argument].causes;
    }
    if (term.is_row) term.causes |= longer_row;
    terms_.push_back(std::move(term));
    return found->second;
  }

 private:
  using Key = std::tuple<const Operation*, std::vector<std::size_t>, std::uint64_t>;

  std::vector<Term>& terms_;
  std::map<Key, std::size_t> numbers_;
};

bool is_computed_row(const Term& term) { return term.is_row && term.operation != nullptr; }

std::size_t input_number(const std::vector<Program::Input>& inputs, const std::string& name) {
  const auto found = std::ranges::find(inputs, name, &Program::Input::name);
  if (found == inputs.end()) throw bad_input("unknown variable " + in_quotes(name));
  return found - inputs.begin();
}

/// For each term, the last one that reads it; or `kept`, if it must last from run to run because it
/// is an output or because a term that reads it can be recomputed without it.
std::vector<std::size_t> last_readers(const Plan& plan, std::size_t kept) {
  std::vector<std::size_t> last(plan.terms.size());
  for (const std::size_t output : plan.outputs) last[output] = kept;
  for (std::size_t reader = 0; reader < plan.terms.size(); ++reader) {
    for (const std::size_t argument : plan.terms[reader].arguments) {
      const bool in_step = plan.terms[argument].causes == plan.terms[reader].causes;
      last[argument] = std::max(last[argument], in_step ? reader : kept);
    }
  }
  return last;
}

/// Rows that are kept have a register each. The others pass theirs on, to stay in the cache.
void assign_rows(Plan& plan) {
  const std::size_t kept = plan.terms.size();
  std::vector<std::size_t> last = last_readers(plan, kept);
  std::vector<Index> spare;
  for (std::size_t number = 0; number < plan.terms.size(); ++number) {
    Term& term = plan.terms[number];
    if (!is_computed_row(term)) continue;
    for (const std::size_t argument : term.arguments) {
      if (last[argument] != number || !is_computed_row(plan.terms[argument])) continue;
      spare.push_back(plan.terms[argument].row);
      last[argument] = 0;  // x*x gives up its argument once
    }
    if (last[number] == kept || spare.empty()) {
      term.row = plan.rows++;
    } else {
      term.row = spare.back();
      spare.pop_back();
    }
  }
}

}  // namespace

Plan::Plan(const std::vector<Expr>& expressions, const std::vector<Program::Input>& inputs) {
  for (const Program::Input& input : inputs) {
    terms.push_back({.is_row = input.is_row, .causes = cause_of_input(terms.size())});
  }
  TermList list(terms);
  std::unordered_map<const ExprNode*, std::size_t> numbers;
  for (const Expr& expression : terms_in_order(expressions)) {
    const ExprNode& node = expression.node();
    Term term{.operation = node.operation, .value = node.value};
    for (const Expr& argument : node.arguments) term.arguments.push_back(numbers[&argument.node()]);
    if (term.operation != nullptr && term.operation->name == "(negate)") {  // so that it fuses
      term = {find_operation("*"), {term.arguments.front(), list.add({.value = -1})}};
    }
    numbers[&node] =
        node.is_variable() ? input_number(inputs, node.name) : list.add(std::move(term));
  }
  for (const Expr& expression : expressions) {
    std::size_t number = numbers[&expression.node()];
    if (!is_computed_row(terms[number])) {
      number =
          list.add({.operation = find_operation("(copy)"), .arguments = {number}, .is_row = true});
    }
    outputs.push_back(number);
  }
  fuse_arithmetic(*this);
  assign_rows(*this);
}

}  // namespace courant
