#include "formula/jumps.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <tuple>

#include "formula/rewrite.hpp"
#include "formula/smoothness.hpp"

namespace courant {
namespace {

constexpr std::string_view pin = "(copy)";

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

bool is_ordering(std::string_view name) { return is_one_of(name, {"<", "<=", ">", ">="}); }
bool is_equality(std::string_view name) { return is_one_of(name, {"==", "!="}); }
bool is_logical(std::string_view name) { return is_one_of(name, {"&&", "||", "!"}); }

bool is_step(std::string_view name) {
  return is_ordering(name) || is_equality(name) || is_logical(name) ||
         is_one_of(name, {"sign", "floor", "ceil"});
}

/// How a term depends on position.
struct Traits {
  std::size_t number = 0;  ///< the same for equal terms
  bool has_position = false;
  bool has_time = false;
  bool is_piecewise_constant = true;
  bool is_pinned = false;
  bool is_foreign = false;   ///< it needs more than position and time
  bool joins_times = false;  ///< it is logic with a condition on t alone, and so need not move
};

class TermTraits {
 public:
  explicit TermTraits(Names coordinates) : coordinates_(std::move(coordinates)) {}

  const Traits& operator()(const Expr& root) {
    if (const auto found = known_.find(&root.node()); found != known_.end()) return found->second;
    roots_.push_back(root);
    for (const Expr& term : terms_in_order({&root, 1})) {
      if (!known_.contains(&term.node())) known_[&term.node()] = find(term);
    }
    return known_.at(&root.node());
  }

 private:
  Traits find(const Expr& term) {
    const ExprNode& node = term.node();
    const std::string_view name = operation_name(term);
    Traits traits;
    traits.has_position = std::ranges::count(coordinates_, node.name) > 0;
    traits.has_time = node.name == "t";
    traits.is_piecewise_constant = !traits.has_position;
    traits.is_foreign = node.is_variable() && !traits.has_position && !traits.has_time;
    std::vector<std::size_t> numbers;
    for (const Expr& argument : node.arguments) {
      const Traits& part = known_.at(&argument.node());
      numbers.push_back(part.number);
      traits.has_position |= part.has_position;
      traits.has_time |= part.has_time;
      traits.is_piecewise_constant &= part.is_piecewise_constant;
      traits.is_foreign |= part.is_foreign;
      traits.joins_times |=
          is_logical(name) && (part.joins_times || (part.has_time && !part.has_position));
    }
    traits.is_pinned = name == pin || (is_equality(name) && !traits.is_piecewise_constant);
    traits.is_foreign |= traits.is_pinned;
    traits.is_piecewise_constant |= is_step(name);
    const Key key{node.operation, numbers, node.name, std::bit_cast<std::uint64_t>(node.value)};
    traits.number = numbers_.emplace(key, numbers_.size()).first->second;
    return traits;
  }

  using Key = std::tuple<const Operation*, std::vector<std::size_t>, std::string, std::uint64_t>;

  Names coordinates_;
  std::vector<Expr> roots_;  ///< keep the known terms alive
  std::unordered_map<const ExprNode*, Traits> known_;
  std::map<Key, std::size_t> numbers_;
};

/// Where `term` jumps or has a kink, though its arguments are smooth.
std::optional<LevelSet> level_set_of(const Expr& term) {
  const std::string_view name = operation_name(term);
  const std::vector<Expr>& arguments = term.node().arguments;
  if (is_ordering(name) || name == "min" || name == "max") return {{arguments[0] - arguments[1]}};
  if (is_one_of(name, {"sign", "abs", "atan2"})) return {{arguments[0]}};
  if (name == "floor" || name == "ceil") return {{arguments[0], true}};
  if (name == "mod") return {{arguments[0] / arguments[1], true}};
  return std::nullopt;
}

class JumpFinder {
 public:
  JumpFinder(const Names& coordinates, Jumps& found) : traits_(coordinates), found_(found) {}

  void search(const Expr& formula) {
    if (is_smooth(formula)) return;
    for (std::vector<Expr> waiting{formula}; !waiting.empty();) {
      const Expr term = waiting.back();
      waiting.pop_back();
      const Traits traits = traits_(term);
      if (!traits.has_position || !seen_.insert(traits.number).second) continue;
      const std::string_view name = operation_name(term);
      const std::vector<Expr>& arguments = term.node().arguments;
      if (is_step(name) && !traits.is_foreign && !traits.joins_times) {
        add(term);
      } else if (!traits.is_pinned) {
        if (name == "mod") waiting.push_back(call("floor", {arguments[0] / arguments[1]}));
        waiting.insert(waiting.end(), arguments.begin(), arguments.end());
      }
    }
  }

 private:
  void add(const Expr& step) {
    std::set<std::size_t> levels;
    for (const Expr& term : terms_in_order({&step, 1})) {
      const std::optional<LevelSet> level = level_set_of(term);
      if (!level || traits_(level->value).is_piecewise_constant) continue;
      const auto [at, is_new] = level_numbers_.try_emplace(
          {traits_(level->value).number, level->repeats}, found_.levels.size());
      if (is_new) found_.levels.push_back(*level);
      levels.insert(at->second);
    }
    found_.jumps.push_back({step, {levels.begin(), levels.end()}});
  }

  TermTraits traits_;
  Jumps& found_;
  std::set<std::size_t> seen_;
  std::map<std::pair<std::size_t, bool>, std::size_t> level_numbers_;
};

}  // namespace

Jumps::Jumps(const std::vector<Expr>& formulas, const Names& coordinates,
             const std::vector<Expr>& others) {
  JumpFinder finder(coordinates, *this);
  for (const Expr& formula : formulas) finder.search(formula);
  of_formulas = jumps.size();
  if (of_formulas == 0) return;
  for (const Expr& other : others) finder.search(other);
}

Rewriter condition_pinner(std::function<bool(const Expr&, const Expr&)> wants) {
  return Rewriter([wants = std::move(wants)](const Expr& term, const std::vector<Expr>& sides) {
    const std::string_view name = operation_name(term);
    const bool is_wanted = is_ordering(name) &&
                           (name[0] == '<' ? wants(sides[0], sides[1]) : wants(sides[1], sides[0]));
    return is_wanted ? std::optional(call(pin, {call(name, sides)})) : std::nullopt;
  });
}

Expr substitute_in_pinned(const Expr& expr, const std::map<std::string, Expr>& values) {
  Names coordinates;
  for (const auto& value : values) coordinates.push_back(value.first);
  TermTraits traits(coordinates);
  return rewritten(expr, [&](const Expr& term, const std::vector<Expr>& /*arguments*/) {
    return traits(term).is_pinned ? std::optional(term.substitute(values)) : std::nullopt;
  });
}

bool has_pinned_conditions(const Expr& expr, const Names& coordinates) {
  TermTraits traits(coordinates);
  traits(expr);
  return std::ranges::any_of(terms_in_order({&expr, 1}),
                             [&](const Expr& term) { return traits(term).is_pinned; });
}

std::optional<Expr> under_abs(const Expr& expr) {
  return operation_name(expr) == "abs" ? std::optional(expr.node().arguments[0]) : std::nullopt;
}

Expr with_each_summand(const Expr& expr, const std::function<Expr(const Expr&)>& change) {
  std::vector<Expr> sums{expr};
  while (is_one_of(operation_name(sums.back()), {"+", "-"})) {
    sums.push_back(sums.back().node().arguments[0]);
  }
  Expr result = change(sums.back());
  for (auto sum = sums.rbegin() + 1; sum != sums.rend(); ++sum) {
    result = call(operation_name(*sum), {result, change(sum->node().arguments[1])});
  }
  return result;
}

}  // namespace courant
