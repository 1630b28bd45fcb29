#include "input/scope.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "formula/delta.hpp"
#include "formula/jumps.hpp"
#include "formula/parse.hpp"
#include "formula/rewriter.hpp"
#include "grid/space.hpp"
#include "input/averaging/named_points.hpp"
#include "input/averaging/placed_deltas.hpp"
#include "input/data/case_data.hpp"
#include "input/mapping.hpp"
#include "input/name_hint.hpp"

namespace courant {
namespace {

constexpr std::size_t most_parameters = 1000;

bool contains(const Names& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

bool is_index(std::string_view name) {
  return std::ranges::find(index_variables, name) != index_variables.end();
}

/// `initial.rho = "log(x)"`
std::string assignment(const Entry& entry) {
  return entry.path() + " = " +
         (entry.is_text() ? in_quotes(entry.text()) : fmt::format("{}", entry.literal()));
}

/// Runs `build`, adding the place of `entry` to any Error of the formula engine.
template <class Build>
Expr build_at(const Entry& entry, const Build& build) {
  try {
    return build();
  } catch (const Error& error) {
    throw entry.error(assignment(entry) + ": " + error.what());
  }
}

Expr parse(const Entry& entry) {
  if (entry.is_number()) return entry.literal();
  if (!entry.is_text()) throw entry.must_be("a number or a formula");
  return build_at(entry, [&] { return parse_formula(entry.text()); });
}

/// "PATH = VALUE must be REQUIREMENT", with what a formula comes to.
Error out_of_range(const Entry& entry, double value, const std::string& requirement) {
  if (entry.is_number()) return entry.must_be(requirement);
  const std::string shown = std::isnan(value) ? "NaN" : fmt::format("{}", value);
  return entry.error(
      fmt::format("{} must be {}, but comes to {}", assignment(entry), requirement, shown));
}

/// The names that `grid` defines in terms of its axes: the spacings, and the Cartesian
/// coordinates if it is polar or mapped.
std::map<std::string, Expr> derived_names(const Grid& grid) {
  std::map<std::string, Expr> derived;
  for (int d = 0; d < grid.dimensions; ++d) {
    derived.emplace('d' + grid.axes[d].name(), grid.axes[d].smallest_spacing());
  }
  if (is_polar_plane(grid)) {
    derived.emplace("x", parse_formula("r*cos(theta)"));
    derived.emplace("y", parse_formula("r*sin(theta)"));
  }
  if (const auto* mapping = grid.mapping.target<FormulaMapping>()) {
    for (int d = 0; d < grid.dimensions; ++d) {
      derived.emplace(std::string(1, "xyz"[d]), mapping->coordinates()[d]);
    }
  }
  return derived;
}

void substitute_in_all(std::map<std::string, Expr>& definitions,
                       const std::map<std::string, Expr>& values) {
  Rewriter substitute = substitution(values);
  for (auto& [name, definition] : definitions) definition = substitute(definition);
}

/// Tells which formulas use a spacing of the grid, be it through parameters.
class SpacingUse {
 public:
  using Mentions = std::map<std::string, std::set<std::string>>;

  SpacingUse(const Mentions& mentions, const Grid& grid) : mentions_(mentions) {
    for (int d = 0; d < grid.dimensions; ++d) known_['d' + grid.axes[d].name()] = true;
  }

  bool in(const std::set<std::string>& names) {
    return std::ranges::any_of(names, [&](const std::string& name) {
      if (const auto found = known_.find(name); found != known_.end()) return found->second;
      const bool uses = mentions_.contains(name) && in(mentions_.at(name));
      return known_.emplace(name, uses).first->second;
    });
  }

 private:
  const Mentions& mentions_;
  std::map<std::string, bool> known_;
};

/// Refuses data that bear one of the `taken` names.
void refuse_shadowing(const CaseData& data, const Names& taken, std::string_view kind) {
  for (const CaseData::Variable& variable : data.variables()) {
    if (!contains(taken, variable.name)) continue;
    throw variable.entry.error(
        fmt::format("{} would shadow the {} of that name; rename it", variable.entry.path(), kind));
  }
}

/// Checks the names and the axes of `data` against those of the case.
void check_data_names(const CaseData& data, Names variables, const Names& fields,
                      const std::map<std::string, Expr>& derived) {
  std::erase_if(variables, is_index);
  Names spacings;
  for (const auto& [name, value] : derived) (name[0] == 'd' ? spacings : variables).push_back(name);
  refuse_shadowing(data, joined(variables, spacings), "variable");
  refuse_shadowing(data, fields, "field");
  data.require_axes(variables);
}

}  // namespace

Scope::Scope(const Entry& parameters, CaseData* data) : parameters_(parameters), data_(data) {
  const Names names = parameters.keys();
  if (names.size() > most_parameters) {
    throw parameters.error(fmt::format("a case may have at most {} parameters", most_parameters));
  }
  std::map<std::string, Expr> written;
  for (const std::string& name : names) {
    const Entry entry = parameters.require(name);
    if (!is_variable_name(name)) {
      throw entry.error(fmt::format(
          "{} cannot name a parameter; use letters, digits and _, but not pi or a function's name",
          in_quotes(name)));
    }
    mentions_[name] = written.emplace(name, parse(entry)).first->second.variables();
  }
  if (data != nullptr) {
    refuse_shadowing(*data, names, "parameter");
    for (const auto& variable : data->variables()) {
      definitions_.emplace(variable.name, variable.value);
    }
  }
  Names chain;
  for (const std::string& name : names) define(name, written, chain);
}

/// Defines `name` after the parameters that it uses. `chain` holds those that wait for it.
void Scope::define(const std::string& name, const std::map<std::string, Expr>& written,
                   Names& chain) {
  if (!written.contains(name) || definitions_.contains(name)) return;
  const Entry entry = parameters_.require(name);
  if (contains(chain, name)) {
    std::string circle;
    for (auto link = std::ranges::find(chain, name); link != chain.end(); ++link) {
      circle += *link + " -> ";
    }
    throw entry.error(
        fmt::format("the parameter {} is defined by itself: {}{}", in_quotes(name), circle, name));
  }
  chain.push_back(name);
  for (const std::string& used : mentions_.at(name)) define(used, written, chain);
  chain.pop_back();
  definitions_.emplace(name, expand(entry, written.at(name), {}));
}

void Scope::freeze(const Grid& grid, const std::map<std::string, Expr>& values) {
  frozen_grid_ = grid;
  frozen_ = values;
  data_ = nullptr;
  substitute_in_all(definitions_, frozen_);
}

void Scope::bind(const Grid& given, const Names& fields) {
  const Grid& grid = frozen_grid_ ? *frozen_grid_ : given;
  grid_ = grid;
  fields_ = fields;
  variables_.clear();
  for (int d = 0; d < grid.dimensions; ++d) variables_.push_back(grid.axes[d].name());
  variables_.emplace_back("t");
  variables_.insert(variables_.end(), index_variables.begin(), index_variables.end());

  std::map<std::string, Expr> derived = derived_names(grid);
  substitute_in_all(derived, frozen_);
  if (data_ != nullptr) check_data_names(*data_, variables_, fields, derived);
  const Names names = parameters_.keys();
  const Names known = joined(variables_, fields);
  for (const std::string& name : names) {
    if (!contains(known, name) && !derived.contains(name)) continue;
    throw parameters_.require(name).error(
        fmt::format("the parameter {} would shadow the {} of that name; rename it", in_quotes(name),
                    contains(fields, name) ? "field" : "variable"));
  }
  substitute_in_all(definitions_, derived);
  definitions_.merge(derived);

  for (const std::string& name : names) {
    const Entry entry = parameters_.require(name);
    for (const std::string& used :
         frozen_.empty() ? mentions_.at(name) : parse(entry).substitute(frozen_).variables()) {
      // The coefficients of a stencil may use the step.
      if (definitions_.contains(used) || contains(known, used) || used == "dt") continue;
      throw unusable(entry, used, "", known);
    }
  }
}

double Scope::number(const Entry& entry) const {
  const double value = formula_of(entry, {}).expr.constant().value_or(not_a_number);
  if (!std::isfinite(value)) throw out_of_range(entry, value, "finite");
  return value;
}

double Scope::positive(const Entry& entry) const {
  const double value = number(entry);
  if (value <= 0) throw out_of_range(entry, value, "positive");
  return value;
}

Index Scope::integer(const Entry& entry, Index least) const {
  constexpr double largest = 1e15;
  const double value = number(entry);
  const double whole = std::round(value);
  // A formula such as "0.1*3*100" misses its whole number by rounding alone.
  const double slack = entry.is_text() ? 2 * machine_epsilon : 0;
  if (std::abs(value - whole) > slack * std::abs(whole) || whole < static_cast<double>(least)) {
    throw out_of_range(entry, value, fmt::format("a whole number from {} up", least));
  }
  if (whole > largest) throw out_of_range(entry, value, fmt::format("at most {:g}", largest));
  return static_cast<Index>(whole);
}

Formula Scope::formula(const Entry& entry, const Names& extra) const {
  Formula formula = formula_of(entry, joined(variables_, extra));
  if (entry.path().starts_with("initial.")) initial_data_.push_back(formula);
  return formula;
}

Formula Scope::formula_of(const Entry& entry, const Names& variables) const {
  Formula formula = read(entry, variables);
  if (has_delta(formula.expr)) {
    throw bad_input(
        formula.origin +
        " uses delta, which has a meaning only in a source or in a flux through a side");
  }
  return formula;
}

Formula Scope::source(const Entry& entry, const Names& extra, std::optional<Side> side) const {
  Formula formula = read(entry, joined(variables_, extra));
  build_at(entry, [&] {
    for (const PlacedDelta& delta : placed_deltas(formula.expr, *grid_)) {
      if (!side || !delta.centre[side->axis]) continue;
      throw bad_input(
          fmt::format("a delta in {} has no meaning on the side {}, where that is fixed",
                      grid_->axes[side->axis].name(), grid_->side_name(*side)));
    }
    return formula.expr;
  });
  sources_.push_back({formula, side});
  return formula;
}

Names Scope::unused_parameter_warnings(const std::map<std::string, std::string>& keys) const {
  const std::set<std::string> used = names_behind(used_);
  Names warnings;
  for (const std::string& name : parameters_.keys()) {
    const auto key = keys.find(name);
    if (key == keys.end() || used.contains(name)) continue;
    warnings.push_back(fmt::format(
        "{0}: nothing uses the parameter {1}, and it does not set {2}.\n  To set that, write "
        "{2} = {1}.",
        parameters_.require(name).place(), in_quotes(name), key->second));
  }
  return warnings;
}

std::set<std::string> Scope::names_behind(std::set<std::string> names) const {
  for (Names waiting(names.begin(), names.end()); !waiting.empty();) {
    const auto mentions = mentions_.find(waiting.back());
    waiting.pop_back();
    if (mentions == mentions_.end()) continue;
    for (const std::string& name : mentions->second) {
      if (names.insert(name).second) waiting.push_back(name);
    }
  }
  return names;
}

bool Scope::uses_spacing(const Expr& written) const {
  return SpacingUse(mentions_, *grid_).in(written.variables());
}

/// Comes before the definitions are put in, which would turn the delta of a constant into 0.
void Scope::check_deltas(const Entry& entry, const Expr& written) const {
  for (const Expr& argument : delta_arguments(written)) {
    if (mentions_.contains("delta") || definitions_.contains("delta") ||
        contains(fields_, "delta")) {
      throw entry.error(assignment(entry) +
                        R"(: this case has its own "delta", which is no function; to multiply, )"
                        "write delta*(...), and for Dirac's delta, rename it");
    }
    if (!argument.substitute(definitions_).constant()) continue;
    throw entry.error(assignment(entry) + ": delta of a constant; write it as in delta(x - 0.5)");
  }
}

Formula Scope::read(const Entry& entry, const Names& variables) const {
  const Expr written = frozen_.empty() ? parse(entry) : parse(entry).substitute(frozen_);
  check_names(entry, written, variables);
  used_.merge(written.variables());
  Expr expr = expand(entry, written, variables);
  if (grid_ && !expr.constant()) {
    Rewriter plain = point_namer(*grid_, false);
    Rewriter counting = point_namer(*grid_, true);
    SpacingUse spacing(mentions_, *grid_);
    const auto with_named_points = [&](const Expr& summand) {
      return (spacing.in(summand.variables()) ? counting
                                              : plain)(expand(entry, summand, variables));
    };
    expr = uses_spacing(written) ? with_each_summand(written, with_named_points) : plain(expr);
  }
  if (data_ != nullptr) data_->note_formula(entry, expr);
  return {expr, entry.place() + ": " + assignment(entry)};
}

Expr Scope::expand(const Entry& entry, const Expr& written, const Names& kept) const {
  check_deltas(entry, written);
  std::map<std::string, Expr> used;
  for (const std::string& name : written.variables()) {
    if (definitions_.contains(name) && !contains(kept, name)) {
      used.emplace(name, definitions_.at(name));
    }
  }
  return build_at(entry, [&] { return written.substitute(used); });
}

void Scope::check_names(const Entry& entry, const Expr& written, const Names& variables) const {
  VariableSearch search;
  for (const std::string& name : written.variables()) {
    if (contains(variables, name)) continue;
    if (!definitions_.contains(name)) throw unusable(entry, name, "", variables);
    for (const std::string& inner : search.further_in(definitions_.at(name))) {
      if (!contains(variables, inner)) throw unusable(entry, inner, name, variables);
    }
  }
}

/// The Error for a `name` that is not among `variables`, perhaps used `through` a parameter.
Error Scope::unusable(const Entry& entry, const std::string& name, const std::string& through,
                      const Names& variables) const {
  if (const auto slip = parameters_.slip({})) return *slip;
  const std::string kind = contains(parameters_.keys(), through) ? "the parameter " : "";
  const std::string route =
      through.empty() ? "" : fmt::format(" (used through {}{})", kind, in_quotes(through));
  Names usable = variables;
  std::erase_if(usable, is_index);
  if (is_index(name) || contains(variables_, name) || contains(fields_, name)) {
    return entry.error(fmt::format(
        "{} {}, but uses {}{}", assignment(entry),
        usable.empty() ? "must be constant" : "may depend only on " + join_words(usable, "and"),
        is_index(name) ? "noise()" : in_quotes(name), route));
  }
  for (const auto& definition : definitions_) usable.push_back(definition.first);
  usable.emplace_back("pi");
  return entry.error(fmt::format("unknown variable {}{} in {}{}", in_quotes(name), route,
                                 assignment(entry), name_hint(name, usable, fields_)));
}

}  // namespace courant
