#include "models/diffusion/terms_input.hpp"

#include <fmt/core.h>

#include "formula/parse.hpp"
#include "input/grid_input.hpp"
#include "input/sides.hpp"
#include "models/common/options.hpp"
#include "models/diffusion/symbolic.hpp"

namespace courant {
namespace {

// In the order of their enumerations.
const Names convections{"exponential", "central", "upwind", "samarskii", "allen-southwell"};
const Names face_means{"harmonic", "arithmetic", "midpoint", "integral"};
/// Those of `RuleType`, then two that stand for one of them.
const Names side_types{"dirichlet", "neumann", "robin", "flux", "outflow", "exact"};

void refuse_time(const Formula& formula) {
  if (!formula.expr.depends_on("t")) return;
  throw bad_input(formula.origin + " uses t, but a steady problem has no time");
}

const Formula& require_exact(const std::optional<Formula>& exact, const Entry& user) {
  if (exact) return *exact;
  throw user.error(user.path() + " needs the exact solution; give u in [exact]");
}

class RuleReader {
 public:
  RuleReader(const Scope& scope, const Grid& grid, const Terms& terms,
             const std::optional<Formula>& exact)
      : scope_(scope), grid_(grid), terms_(terms), exact_(exact) {}

  /// Those of `side`, or else of the region's edge.
  Rules read(const std::vector<SidePart>& parts, std::optional<Side> side) const {
    Rules rules;
    for (const SidePart& part : parts) {
      if (part.where) refuse_time(*part.where);
      rules.push_back(is_bare_value(part.entry)
                          ? Rule{.value = read_steady_formula(part.entry, scope_)}
                          : read_typed(part, side));
      rules.back().where = part.where;
    }
    return rules;
  }

 private:
  /// Whether `entry` is a number or a formula, and not the name of a type or a slip for one.
  bool is_bare_value(const Entry& entry) const {
    if (!entry.is_text()) return entry.is_number();
    if (!is_variable_name(entry.text())) return true;
    if (std::ranges::count(side_types, canonical_name(entry.text())) > 0) return false;
    try {
      scope_.formula(entry);
      return true;
    } catch (const Error&) {
      return false;
    }
  }

  Rule read_typed(const SidePart& part, std::optional<Side> side) const {
    const std::size_t number = part.type().choice(side_types, "boundary condition");
    const std::string& type = side_types[number];
    if (part.entry.is_table()) {
      part.entry.without_effect({"value", "coefficient"},
                                fmt::format("on this {} side", in_quotes(type)));
    }
    if (type == "exact") return {.value = require_exact(exact_, part.entry)};
    if (type == "outflow") return {.type = RuleType::neumann};
    Rule rule{.type = static_cast<RuleType>(number)};
    if (rule.type == RuleType::robin) {
      rule.coefficient = read_steady_formula(require(part, "coefficient"), scope_);
    }
    const bool needs_value = rule.type == RuleType::dirichlet || rule.type == RuleType::flux;
    if (needs_value || part.find("value")) {
      rule.value = read_value(require(part, "value"), rule, side);
    }
    return rule;
  }

  static Entry require(const SidePart& part, std::string_view key) {
    if (part.entry.is_table()) return part.entry.require(key);
    throw part.entry.error(fmt::format("{0} needs its {1}: {{ type = {2}, {1} = 1 }}",
                                       part.entry.path(), key, in_quotes(part.entry.text())));
  }

  Formula read_value(const Entry& entry, const Rule& rule, std::optional<Side> side) const {
    if (entry.is_text() && canonical_name(entry.text()) == "exact") {
      return {boundary_value(rule, side, terms_, grid_, require_exact(exact_, entry).expr),
              fmt::format(R"({}: {} = "exact")", entry.place(), entry.path())};
    }
    return read_steady_formula(entry, scope_,
                               rule.type == RuleType::flux ? Names{terms_.field} : Names{});
  }

  const Scope& scope_;
  const Grid& grid_;
  const Terms& terms_;
  const std::optional<Formula>& exact_;
};

void read_diffusivity(const Entry& entry, const Scope& scope, int dimensions, Terms& terms) {
  const std::vector<Entry> entries =
      entry.is_list() ? entry.list(dimensions, "one per axis") : std::vector(dimensions, entry);
  for (int axis = 0; axis < dimensions; ++axis) {
    Formula& diffusivity = terms.diffusivity[axis];
    diffusivity = read_steady_formula(entries[axis], scope, {terms.field});
    if (diffusivity.expr.constant().value_or(1) <= 0) {
      throw bad_input(diffusivity.origin + ", but a diffusivity must be positive");
    }
    if (terms.uses_field(diffusivity)) terms.face_mean = FaceMean::integral;
  }
}

}  // namespace

Formula read_steady_formula(const Entry& entry, const Scope& scope, const Names& extra) {
  Formula formula = scope.formula(entry, extra);
  refuse_time(formula);
  return formula;
}

std::optional<Formula> find_steady_formula(const Entry& table, std::string_view key,
                                           const Scope& scope, const Names& extra) {
  const std::optional<Entry> entry = table.find(key);
  return entry ? std::optional(read_steady_formula(*entry, scope, extra)) : std::nullopt;
}

Terms read_operator(const Entry& root, const Scope& scope, Grid& grid,
                    const std::optional<Formula>& exact) {
  Terms terms;
  const Entry equation = root.table("equation");
  read_diffusivity(equation.get("diffusivity", 1), scope, grid.dimensions, terms);
  terms.reaction = find_steady_formula(equation, "reaction", scope).value_or(Formula{});
  terms.region = read_region(root.table("grid"), scope);

  const Sides sides = read_sides(root.table("boundary"), scope, grid, terms.region.has_value());
  const RuleReader reader(scope, grid, terms, exact);
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    terms.sides[number] = reader.read(sides[number], Side::numbered(number));
  }
  terms.region_rules = reader.read(sides.region, std::nullopt);
  return terms;
}

void read_forcing(const Entry& table, const Scope& scope, const Grid& grid,
                  const std::optional<Formula>& exact, Terms& terms) {
  if (const auto velocity = table.find("velocity")) {
    const std::vector<Entry> entries = velocity->list(grid.dimensions, "one per axis");
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      terms.velocity[axis] = read_steady_formula(entries[axis], scope);
    }
  }
  terms.source = find_steady_formula(table, "source", scope, {terms.field}).value_or(Formula{});
  if (!table.flag("manufactured", false)) return;
  const Entry flag = table.require("manufactured");
  terms.source = {terms.source.expr + residual_of(terms, grid, require_exact(exact, flag).expr),
                  flag.place() + ": the manufactured source"};
}

void read_face_mean(const Entry& table, Terms& terms) {
  const Entry mean = table.get("face_mean", face_means[static_cast<std::size_t>(terms.face_mean)]);
  terms.face_mean = static_cast<FaceMean>(mean.choice(face_means, "face_mean"));
}

void read_space_options(const Entry& table, const Scope& scope, Terms& terms) {
  terms.convection = static_cast<Convection>(read_option(table, "convection", convections));
  read_face_mean(table, terms);
  const Entry order = table.get("boundary_order", terms.boundary_order);
  if (scope.integer(order, 1) > 2) throw order.must_be("1 or 2");
  terms.boundary_order = static_cast<int>(scope.integer(order, 1));
}

std::vector<SchemeInfo::Option> space_options() {
  return {{"convection", convections}, {"face_mean", face_means}, {"boundary_order", {"2", "1"}}};
}

}  // namespace courant
