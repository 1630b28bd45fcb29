#include "models/hyperbolic/formula/written_case.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formula/parse.hpp"
#include "models/hyperbolic/formula/side_review.hpp"
#include "models/hyperbolic/law_input.hpp"

namespace courant {
namespace {

/// Whether a side is a number or a formula, and not the name of a type or a slip for one.
bool is_bare_value(const Entry& side) {
  return side.is_number() || (side.is_text() && !is_variable_name(side.text()));
}

/// One entry for all the fields, or a list in their order.
std::vector<Entry> entry_per_field(const Entry& entry, const Names& fields) {
  return entry.is_list() ? entry.list(fields.size(), "one per field")
                         : std::vector(fields.size(), entry);
}

std::vector<Formula> read_written_source(const Entry& equation, const Scope& scope,
                                         const Names& fields) {
  const std::optional<Entry> entry = equation.find("source");
  if (!entry) return std::vector<Formula>(fields.size());
  std::vector<Formula> source;
  for (const Entry& item : entry_per_field(*entry, fields)) {
    source.push_back(scope.source(item, fields));
  }
  return source;
}

class LawSideReader {
 public:
  LawSideReader(const Scope& scope, const WrittenLaw& written, const LawFormulas& law,
                const LawInput& input)
      : scope_(scope), written_(written), law_(law), input_(input) {}

  GhostRule read(const SidePart& part, Side side) const {
    const Names types{"outflow", "dirichlet", "inflow", "characteristic", "wall", "exact"};
    const std::string& type = is_bare_value(part.entry)
                                  ? types[1]
                                  : types[part.type().choice(types, "boundary condition")];
    if (part.entry.is_table()) {
      part.entry.without_effect(joined({"value", "odd"}, law_.fields),
                                fmt::format("on this {} side", in_quotes(type)));
    }
    if (type == "exact") return input_.exact_side(part);
    GhostRule rule;
    rule.where = part.where;
    if (type == "wall") {
      rule.kind = GhostRule::Kind::mirror;
      rule.odd = read_odd(part);
    } else if (type != "outflow") {
      rule.kind = GhostRule::Kind::given;
      rule.values = read_values(part, type);
    }
    // A scalar flux takes only what enters in any case.
    if (type == "characteristic" && law_.fields.size() > 1) {
      rule.kind = GhostRule::Kind::characteristic;
      rule.matrix = written_.jacobian(side.axis);
    }
    return rule;
  }

 private:
  std::vector<int> read_odd(const SidePart& part) const {
    const std::optional<Entry> entry = part.find("odd");
    if (!entry) return {};
    const Names& fields = law_.fields;
    std::vector<int> odd;
    for (const Entry& item : entry->list()) {
      const auto field = std::ranges::find(fields, item.text());
      if (field == fields.end()) {
        throw item.error(fmt::format("unknown field {} in {}{}", in_quotes(item.text()),
                                     entry->path(), suggestion(item.text(), fields)));
      }
      odd.push_back(static_cast<int>(field - fields.begin()));
    }
    return odd;
  }

  std::vector<Formula> read_values(const SidePart& part, const std::string& type) const {
    const std::optional<Entry> value = is_bare_value(part.entry) ? part.entry : part.find("value");
    if (!value && type == "inflow" && part.entry.is_table()) {
      return input_.completed(read_field_formulas(part.entry, scope_, law_.fields), part.entry,
                              "an inflow with no value");
    }
    if (!value) {
      const std::string message = fmt::format(
          R"({} needs its data: {{ type = "{}", value = ... }})", part.entry.path(), type);
      throw part.entry.is_table() ? part.entry.missing({"value"}, message)
                                  : part.entry.error(message);
    }
    std::vector<Formula> values;
    for (const Entry& item : entry_per_field(*value, law_.fields)) {
      values.push_back(read_value(item, values.size(), type == "characteristic"));
    }
    return values;
  }

  Formula read_value(const Entry& entry, std::size_t field, bool may_reflect) const {
    if (entry.is_text() && canonical_name(entry.text()) == "exact") {
      return input_.whole_exact(fmt::format(R"(the value "exact" ({}))", entry.place()))[field];
    }
    Formula value = scope_.formula(entry, may_reflect ? law_.fields : Names());
    value.expr = substitute(value.expr, law_.fields, law_.primitive);
    return value;
  }

  const Scope& scope_;
  const WrittenLaw& written_;
  const LawFormulas& law_;
  const LawInput& input_;
};

/// Adds the sides' warnings to `settings`, and returns the states that they start with.
std::vector<std::vector<double>> review_sides(const Sides& sides, const Grid& grid,
                                              const WrittenLaw& law, double end,
                                              HyperbolicSettings& settings) {
  std::vector<std::vector<double>> states;
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    const Side side = Side::numbered(number);
    for (std::size_t part = 0; part < sides[number].size(); ++part) {
      const SideReview review(grid, law, settings, side, part);
      states = joined(std::move(states), review.first_states());
      if (const auto warning = review.warning(end)) {
        settings.warnings.push_back(fmt::format("{}: the condition on {} {}",
                                                sides[number][part].entry.place(),
                                                grid.side_name(side), *warning));
      }
    }
  }
  return states;
}

}  // namespace

std::vector<Entry> items_of(const Entry& entry, std::size_t count, std::string_view meaning) {
  return count == 1 && !entry.is_list() ? std::vector{entry} : entry.list(count, meaning);
}

Names place_and_time(const Grid& grid) {
  Names variables;
  for (int axis = 0; axis < grid.dimensions; ++axis) variables.push_back(grid.axes[axis].name());
  return joined(variables, {"t"});
}

WrittenCase read_written_case(const Entry& root, const Scope& scope, const WrittenLaw& written,
                              Grid& grid) {
  const Entry equation = root.table("equation");
  const Names& fields = written.fields;
  const Sides sides = read_sides(root.table("boundary"), scope, grid);
  const LawFormulas symbols = formulas_of(written, {});
  const LawInput input(root, symbols, std::vector(fields.size(), true),
                       read_field_formulas(root.table("exact"), scope, fields),
                       read_field_formulas(root.table("initial"), scope, fields));

  const auto settings = std::make_shared<HyperbolicSettings>();
  settings->source = input.whole_source(read_written_source(equation, scope, fields), grid);
  settings->initial = input.initial();
  const LawSideReader reader(scope, written, symbols, input);
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    for (const SidePart& part : sides[number]) {
      settings->sides[number].push_back(reader.read(part, Side::numbered(number)));
    }
  }
  const std::optional<Entry> end = root.table("time").find("end");
  return {settings, input.exact(),
          review_sides(sides, grid, written, end ? scope.number(*end) : 1, *settings)};
}

}  // namespace courant
