#include "formula/interpolant.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "formula/node.hpp"

namespace courant {

Expr Interpolant::of(std::shared_ptr<const DataFunction> function, std::vector<Expr> arguments,
                     const DataFunction::Orders& orders) {
  const auto made = std::make_shared<Interpolant>();
  made->function_ = std::move(function);
  made->orders_ = orders;
  made->operation_ = {"(data)", arguments.size(), nullptr, differentiate, made.get()};
  return call(made->operation_, std::move(arguments));
}

void Interpolant::fill(const Operands& operands, double* result, Index count) const {
  DataFunction::Point point{};
  for (Index i = 0; i < count; ++i) {
    for (std::size_t n = 0; n < operation_.arity; ++n) {
      point[n] = operands[n].values[i & operands[n].mask];
    }
    result[i] = function_->at(point, orders_);
  }
}

Expr Interpolant::differentiate(const Chain& chain) {
  const ExprNode& node = chain.f.node();
  const std::array slopes{chain.da, chain.db, chain.dc};
  Expr sum;
  for (std::size_t n = 0; n < node.arguments.size(); ++n) {
    DataFunction::Orders orders = node.interpolant->orders_;
    ++orders[n];
    sum = sum + of(node.interpolant->function_, node.arguments, orders) * slopes[n];
  }
  return sum;
}

std::set<const DataFunction*> data_functions(const Expr& expr) {
  std::set<const DataFunction*> functions;
  for (const Expr& term : terms_in_order({&expr, 1})) {
    if (term.node().interpolant) functions.insert(&term.node().interpolant->function());
  }
  return functions;
}

bool always_needs(const Expr& expr, const DataFunction& function) {
  std::set<const ExprNode*> needy;
  const auto is_needy = [&](const Expr& term) { return needy.contains(&term.node()); };
  for (const Expr& term : terms_in_order({&expr, 1})) {
    const ExprNode& node = term.node();
    if (node.operation == nullptr) continue;
    const std::string_view name = node.operation->name;
    const bool is_conditional = name == "if" || name == "&&" || name == "||";
    const bool inherits = is_conditional ? is_needy(node.arguments.front())
                                         : std::ranges::any_of(node.arguments, is_needy);
    if (inherits || (node.interpolant && &node.interpolant->function() == &function)) {
      needy.insert(&node);
    }
  }
  return is_needy(expr);
}

std::string explain_gaps(const Expr& expr, const std::map<std::string, Expr>& point) {
  std::string text;
  for (const Expr& term : terms_in_order({&expr, 1})) {
    const ExprNode& node = term.node();
    if (!node.interpolant || std::isfinite(term.substitute(point).constant().value_or(0))) continue;
    DataFunction::Point place{};
    for (std::size_t n = 0; n < node.arguments.size(); ++n) {
      place[n] = node.arguments[n].substitute(point).constant().value_or(0);
    }
    const std::string line = "\n  " + node.interpolant->function().explain_gap(place) + '.';
    if (text.find(line) == std::string::npos) text += line;
  }
  return text;
}

}  // namespace courant
