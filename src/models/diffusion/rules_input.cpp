#include "models/diffusion/rules_input.hpp"

#include <fmt/format.h>

#include "formula/parse.hpp"

namespace courant {
namespace {

/// Those of `RuleType`, then three that stand for one of them.
const Names side_types{"dirichlet", "neumann", "robin", "flux", "outflow", "exact", "closed"};

class RuleReader {
 public:
  RuleReader(const FieldInput& field, const Terms& terms) : field_(field), terms_(terms) {}

  /// Those of `side`, or else of the region's edge.
  Rules read(const std::vector<SidePart>& parts, std::optional<Side> side) const {
    Rules rules;
    for (const SidePart& part : parts) {
      if (part.where) check_where(*part.where);
      rules.push_back(is_bare_value(part.entry) ? Rule{.value = field_.formula(part.entry)}
                                                : read_typed(part, side));
      rules.back().where = part.where;
    }
    return rules;
  }

 private:
  void check_where(const Formula& where) const {
    field_.check_time(where);
    if (!where.expr.depends_on("t")) return;
    throw bad_input(where.origin + " uses t, but the parts of a side cannot move");
  }

  /// Whether `entry` is a number or a formula, and not the name of a type or a slip for one.
  bool is_bare_value(const Entry& entry) const {
    if (!entry.is_text()) return entry.is_number();
    if (!is_variable_name(entry.text())) return true;
    // A case's own `closed` is a value.
    const std::string name = canonical_name(entry.text());
    if (name != "closed" && std::ranges::count(side_types, name) > 0) return false;
    return field_.is_formula(entry);
  }

  Rule read_typed(const SidePart& part, std::optional<Side> side) const {
    const std::size_t number = field_.own(part.type()).choice(side_types, "boundary condition");
    const std::string& type = side_types[number];
    if (part.entry.is_table()) {
      part.entry.without_effect({"value", "coefficient"},
                                fmt::format("on this {} side", in_quotes(type)));
    }
    if (type == "exact") return {.value = field_.exact(part.entry)};
    if (type == "outflow") return {.type = RuleType::neumann};
    if (type == "closed") {
      return {.type = RuleType::neumann,
              .inflow = Formula{0, part.entry.place() + ": " + part.entry.path()}};
    }
    Rule rule{.type = static_cast<RuleType>(number)};
    if (rule.type == RuleType::robin) {
      rule.coefficient = field_.formula(require(part, "coefficient"));
    }
    const bool needs_value = rule.type == RuleType::dirichlet || rule.type == RuleType::flux;
    if (needs_value || part.find("value")) {
      rule.value = read_value(require(part, "value"), rule, side);
    }
    return rule;
  }

  Entry require(const SidePart& part, std::string_view key) const {
    if (part.entry.is_table()) return field_.own(part.entry.require(key));
    throw part.entry.error(fmt::format("{0} needs its {1}: {{ type = {2}, {1} = 1 }}",
                                       part.entry.path(), key, in_quotes(part.entry.text())));
  }

  Formula read_value(const Entry& entry, const Rule& rule, std::optional<Side> side) const {
    if (entry.is_text() && canonical_name(entry.text()) == "exact") {
      std::vector<Formula> used;
      if (rule.type == RuleType::flux) {
        used = {terms_.diffusivity.begin(), terms_.diffusivity.end()};
      }
      return {boundary_value(rule, side, terms_, field_.grid(), field_.solution(entry, used)),
              fmt::format(R"({}: {} = "exact")", entry.place(), entry.path())};
    }
    const Uses uses = rule.type == RuleType::flux ? Uses::values : Uses::nothing;
    const bool is_flux = rule.type == RuleType::flux || rule.type == RuleType::neumann;
    return is_flux && side ? field_.source(entry, uses, side) : field_.formula(entry, uses);
  }

  const FieldInput& field_;
  const Terms& terms_;
};

}  // namespace

void read_rules(const Sides& sides, const FieldInput& reader, Terms& terms) {
  const RuleReader rules(reader, terms);
  for (int number = 0; number < 2 * reader.grid().dimensions; ++number) {
    terms.sides[number] = rules.read(sides[number], Side::numbered(number));
  }
  terms.region_rules = rules.read(sides.region, std::nullopt);
}

}  // namespace courant
