#include "formula/switches.hpp"

#include <algorithm>

#include "formula/node.hpp"

namespace courant {

std::vector<Expr> switches(const Expr& expr) {
  constexpr std::array steps{"<", "<=", ">", ">=", "==", "!=", "sign", "floor", "ceil"};
  std::vector<Expr> found;
  for (const Expr& term : terms_in_order({&expr, 1})) {
    const ExprNode& node = term.node();
    if (node.operation == nullptr) continue;
    const std::string_view name = node.operation->name;
    if (std::ranges::find(steps, name) != steps.end()) found.push_back(term);
    if (name == "abs") found.push_back(call("sign", node.arguments));
    if (name == "mod") found.push_back(call("floor", {node.arguments[0] / node.arguments[1]}));
  }
  return found;
}

}  // namespace courant
