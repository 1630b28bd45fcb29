#include "formula/rewriter.hpp"

#include "formula/node.hpp"

namespace courant {

Expr Rewriter::operator()(const Expr& root) {
  const auto image_of = [&](const Expr& term) {
    const auto found = images_.find(&term.node());
    return found == images_.end() ? term : found->second;
  };
  roots_.push_back(root);
  std::vector<Expr> arguments;
  for (const Expr& term : further_terms({&root, 1}, seen_)) {
    arguments.clear();
    bool is_changed = false;
    for (const Expr& argument : term.node().arguments) {
      arguments.push_back(image_of(argument));
      is_changed = is_changed || &arguments.back().node() != &argument.node();
    }
    if (const std::optional<Expr> image = rule_(term, arguments)) {
      images_.emplace(&term.node(), *image);
    } else if (is_changed) {
      images_.emplace(&term.node(), call(*term.node().operation, arguments));
    }
  }
  return image_of(root);
}

Rewriter substitution(const std::map<std::string, Expr>& values) {
  return Rewriter([&values](const Expr& term, const std::vector<Expr>& /*arguments*/) {
    const auto found = term.node().is_variable() ? values.find(term.node().name) : values.end();
    return found == values.end() ? std::nullopt : std::optional(found->second);
  });
}

std::set<std::string> VariableSearch::further_in(const Expr& expr) {
  std::set<std::string> names;
  for (const Expr& term : further_terms({&expr, 1}, seen_)) {
    if (term.node().is_variable()) names.insert(term.node().name);
  }
  return names;
}

}  // namespace courant
