#include "models/hyperbolic/law_input.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/hyperbolic/state_formulas.hpp"

namespace courant {

LawInput::LawInput(const Entry& root, const LawFormulas& law, std::vector<bool> needed,
                   FieldFormulas exact, FieldFormulas initial)
    : root_(root),
      law_(law),
      needed_(std::move(needed)),
      exact_(std::move(exact)),
      initial_(std::move(initial)) {}

std::vector<Formula> LawInput::initial() const {
  FieldFormulas given = initial_;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (!given[i]) given[i] = exact_[i];
  }
  return completed(given, root_.table("initial"), "the initial state");
}

std::vector<Formula> LawInput::completed(const FieldFormulas& given, const Entry& table,
                                         const std::string& user) const {
  std::vector<Formula> formulas;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (!given[i] && needed_[i]) {
      throw table.missing({law_.fields[i]},
                          fmt::format("{} needs {}.{}", user, table.path(), law_.fields[i]));
    }
    formulas.push_back(given[i].value_or(Formula{}));
    const std::optional<double> constant = formulas.back().expr.constant();
    if (law_.positive[i] && constant && !is_valid(law_, i, *constant)) {
      throw bad_input(formulas.back().origin + " must be positive");
    }
  }
  return formulas;
}

std::vector<Formula> LawInput::whole_exact(const std::string& user) const {
  return completed(exact_, root_.table("exact"), user);
}

std::vector<Formula> LawInput::whole_source(std::vector<Formula> source, const Grid& grid) const {
  const Entry table = root_.table("equation");
  if (table.flag("manufactured", false)) {
    const std::vector<Expr> solution = expressions_of(whole_exact("a manufactured source"));
    const std::vector<Expr> needed = residual_of(law_, grid, solution);
    for (std::size_t c = 0; c < needed.size(); ++c) {
      add_term(source[c], {needed[c] - substitute(source[c].expr, law_.fields, solution),
                           table.require("manufactured").place() + ": the manufactured source"});
    }
  }
  const bool is_zero = std::ranges::all_of(source, [](auto& term) { return term.expr.is_zero(); });
  return is_zero ? std::vector<Formula>() : source;
}

GhostRule LawInput::exact_side(const SidePart& part) const {
  GhostRule rule;
  rule.kind = GhostRule::Kind::exact;
  rule.where = part.where;
  rule.values = whole_exact(fmt::format("the \"exact\" side ({})", part.entry.place()));
  return rule;
}

void add_term(Formula& sum, const Formula& term) {
  if (sum.expr.is_zero()) sum.origin = term.origin;
  sum.expr = sum.expr + term.expr;
}

}  // namespace courant
