#include "models/hyperbolic/gas/euler.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formula/parse.hpp"
#include "input/grid_input.hpp"
#include "input/sides.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/gas/flux_catalogue.hpp"
#include "models/hyperbolic/gas/gas_formulas.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/gas/riemann_problem.hpp"
#include "models/hyperbolic/hyperbolic_model.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

class EulerReader {
 public:
  EulerReader(const Entry& root, const Scope& scope, const Grid& grid, const LawFormulas& law,
              double gamma)
      : root_(root), scope_(scope), grid_(grid), law_(law), gamma_(gamma) {
    const std::optional<Entry> riemann = root.table("initial").find("riemann");
    exact_ = riemann ? read_riemann(*riemann) : read_fields(root.table("exact"));
    if (riemann) {
      root.table("initial").without_effect(law.fields, "beside initial.riemann");
      root.table("exact").without_effect(law.fields, "beside initial.riemann");
    }
    initial_ = riemann ? exact_ : read_fields(root.table("initial"));
  }

  const FieldFormulas& exact() const { return exact_; }

  std::vector<Formula> initial() const {
    FieldFormulas given = initial_;
    for (std::size_t i = 0; i < given.size(); ++i) {
      if (!given[i]) given[i] = exact_[i];
    }
    return completed(given, root_.table("initial"), "the initial state");
  }

  std::vector<Formula> source() const {
    const Entry table = root_.table("equation");
    std::vector<Formula> source(law_.fields.size());
    const auto add = [&](std::size_t component, const Expr& term, const std::string& origin) {
      if (source[component].expr.is_zero()) source[component].origin = origin;
      source[component].expr = source[component].expr + term;
    };
    if (const auto entry = table.find("source")) {
      const auto terms = entry->list(source.size(), "mass, a momentum per axis, and energy");
      for (std::size_t c = 0; c < terms.size(); ++c) {
        source[c] = scope_.formula(terms[c], law_.fields);
      }
    }
    if (const auto entry = table.find("gravity")) {
      const auto pulls = entry->list(grid_.dimensions, "one per axis");
      for (std::size_t axis = 0; axis < pulls.size(); ++axis) {
        const Formula gravity = scope_.formula(pulls[axis]);
        add(1 + axis, law_.conserved.front() * gravity.expr, gravity.origin);
        add(source.size() - 1, law_.conserved[1 + axis] * gravity.expr, gravity.origin);
      }
    }
    if (table.flag("manufactured", false)) {
      const std::vector<Expr> solution = expressions_of(whole_exact("a manufactured source"));
      const std::vector<Expr> needed = residual_of(law_, grid_, solution);
      for (std::size_t c = 0; c < needed.size(); ++c) {
        add(c, needed[c] - substitute(source[c].expr, law_.fields, solution),
            table.require("manufactured").place() + ": the manufactured source");
      }
    }
    const bool is_zero =
        std::ranges::all_of(source, [](auto& term) { return term.expr.is_zero(); });
    return is_zero ? std::vector<Formula>() : source;
  }

  GhostRule ghost_rule(const SidePart& part, Side side) const {
    const Names types{"outflow", "wall", "inflow", "exact"};
    if (part.entry.is_number()) {
      throw part.entry.error("a gas's side is not a number; expected periodic, " +
                             join_words(types));
    }
    const std::string& type = types[part.type().choice(types, "boundary condition")];
    if (part.entry.is_table()) {
      part.entry.without_effect(gas_fields(3), fmt::format("on this {} side", in_quotes(type)));
    }
    GhostRule rule;
    rule.where = part.where;
    if (type == "wall") {
      rule.kind = GhostRule::Kind::mirror;
      rule.odd = {1 + side.axis};
    } else if (type == "exact") {
      rule.kind = GhostRule::Kind::exact;
      rule.values = whole_exact(fmt::format("the \"exact\" side ({})", part.entry.place()));
    } else if (type == "inflow") {
      if (!part.entry.is_table()) {
        throw part.entry.error(
            R"(an inflow needs its state: { type = "inflow", rho = 1, u = 2, p = 1 })");
      }
      rule.kind = GhostRule::Kind::given;
      rule.values = completed(read_fields(part.entry), part.entry, "an inflow");
    } else if (const auto pressure = part.find("p")) {
      rule.values = with_back_pressure(scope_.formula(*pressure), side);
    }
    return rule;
  }

 private:
  FieldFormulas read_fields(const Entry& table) const {
    table.without_effect(gas_fields(3), fmt::format("in {}D", grid_.dimensions));
    return read_field_formulas(table, scope_, law_.fields);
  }

  /// Velocities that are left out are 0; the density and the pressure are needed.
  std::vector<Formula> completed(const FieldFormulas& given, const Entry& table,
                                 const std::string& user) const {
    std::vector<Formula> formulas;
    for (std::size_t i = 0; i < given.size(); ++i) {
      if (!given[i] && law_.positive[i]) {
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

  std::vector<Formula> whole_exact(const std::string& user) const {
    return completed(exact_, root_.table("exact"), user);
  }

  FieldFormulas read_riemann(const Entry& table) const {
    if (grid_.dimensions != 1) {
      throw table.error(
          R"x(initial.riemann is for 1D; write formulas such as "if(x < 0.5, 1, 0.125)")x");
    }
    const auto read_state = [&](std::string_view key) {
      const std::vector<Entry> values = table.require(key).list(3, "rho, u and p");
      const bool is_cold = law_.may_vanish && scope_.number(values[2]) == 0;
      return GasState{scope_.positive(values[0]), scope_.number(values[1]),
                      is_cold ? 0 : scope_.positive(values[2])};
    };
    const GasState left = read_state("left");
    const RiemannProblem problem(gamma_, left, read_state("right"));
    const Axis& axis = grid_.axes[0];
    const double at = scope_.number(table.get("at", 0.5 * (axis.min() + axis.max())));
    FieldFormulas fields;
    for (const Expr& field :
         problem.solution(Expr::variable(axis.name()) - at, Expr::variable("t"))) {
      fields.emplace_back(Formula{field, table.place() + ": the solution of initial.riemann"});
    }
    return fields;
  }

  /// The nearest cell's state, at the given pressure wherever sound can run back in.
  std::vector<Formula> with_back_pressure(const Formula& pressure, Side side) const {
    const Expr is_subsonic = substitute(parse_formula("rho*u^2 < gamma*p"), {"u", "gamma"},
                                        {Expr::variable(law_.fields[1 + side.axis]), gamma_});
    std::vector<Formula> values;
    for (const Expr& value : law_.primitive) values.push_back({value, pressure.origin});
    values.back().expr = choose(substitute(is_subsonic, law_.fields, law_.primitive), pressure.expr,
                                values.back().expr);
    return values;
  }

  Entry root_;
  const Scope& scope_;
  const Grid& grid_;
  const LawFormulas& law_;
  double gamma_;
  FieldFormulas exact_;
  FieldFormulas initial_;
};

double read_gamma(const Entry& table, const Scope& scope) {
  const Entry entry = table.get("gamma", 1.4);
  const double gamma = scope.number(entry);
  if (gamma <= 1) throw entry.error(fmt::format("gamma = {} must be above 1", gamma));
  return gamma;
}

}  // namespace

Problem read_euler(const Entry& root, Scope& scope) {
  require_cartesian_box(root.table("grid"), "the gas");
  Grid grid = read_grid(root.table("grid"), scope, Centering::cell);
  scope.bind(grid, gas_fields(grid.dimensions));
  const double gamma = read_gamma(root.table("equation"), scope);
  const Sides sides = read_sides(root.table("boundary"), scope, grid);

  const auto settings = std::make_shared<HyperbolicSettings>();
  settings->law = make_gas_law(grid, gamma, takes_cold_gas(root.table("scheme")));
  const EulerReader reader(root, scope, grid, settings->law->formulas(), gamma);
  settings->source = reader.source();
  settings->initial = reader.initial();
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    for (const SidePart& part : sides[number]) {
      settings->sides[number].push_back(reader.ghost_rule(part, Side::numbered(number)));
    }
  }
  settings->scheme = read_scheme(root.table("scheme"), scope, *settings->law);

  Problem problem = hyperbolic_problem(grid, settings);
  problem.exact = reader.exact();
  return problem;
}

std::vector<SchemeInfo> euler_schemes() {
  Names fluxes;
  for (const GasFlux& flux : gas_fluxes()) fluxes.emplace_back(flux.name);
  return conservation_schemes(fluxes, {LawKind::gas});
}

}  // namespace courant
