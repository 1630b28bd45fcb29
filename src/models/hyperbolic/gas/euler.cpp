#include "models/hyperbolic/gas/euler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/sides.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/curved/curved_gas.hpp"
#include "models/hyperbolic/gas/flux_catalogue.hpp"
#include "models/hyperbolic/gas/gas_formulas.hpp"
#include "models/hyperbolic/gas/gas_input.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/gas/limit_warnings.hpp"
#include "models/hyperbolic/gas/pressure_outlet.hpp"
#include "models/hyperbolic/law_input.hpp"
#include "models/hyperbolic/part_areas.hpp"

namespace courant {
namespace {

class EulerReader {
 public:
  EulerReader(const Entry& root, const Scope& scope, const Grid& grid, const LawFormulas& law,
              double gamma)
      : root_(root), scope_(scope), grid_(grid), law_(law), gamma_(gamma), input_(read_input()) {}

  const LawInput& input() const { return input_; }

  Gravity gravity() const {
    Gravity gravity;
    if (const auto entry = root_.table("equation").find("gravity")) {
      for (const Entry& pull : entry->list(grid_.dimensions, "one per axis")) {
        gravity.push_back(scope_.formula(pull));
      }
    }
    const auto is_zero = [](const Formula& pull) { return pull.expr.is_zero(); };
    return std::ranges::all_of(gravity, is_zero) ? Gravity() : gravity;
  }

  /// Leaves out `gravity` if it `is_swept`.
  std::vector<Formula> source(const Gravity& gravity, bool is_swept) const {
    const Entry table = root_.table("equation");
    std::vector<Formula> source(law_.fields.size());
    if (const auto entry = table.find("source")) {
      const auto terms = entry->list(source.size(), "mass, a momentum per axis, and energy");
      for (std::size_t c = 0; c < terms.size(); ++c) {
        source[c] = scope_.source(terms[c], law_.fields);
      }
    }
    const std::vector<Formula> weight = gravity_source(law_, gravity);
    if (!is_swept) {
      for (std::size_t c = 0; c < source.size(); ++c) add_term(source[c], weight[c]);
    }
    source = input_.whole_source(source, grid_);
    if (is_swept && table.flag("manufactured", false)) {
      const auto exact = expressions_of(input_.whole_exact("a manufactured source"));
      source.resize(weight.size());
      for (std::size_t c = 0; c < source.size(); ++c) {
        add_term(source[c], {-substitute(weight[c].expr, law_.fields, exact), weight[c].origin});
      }
    }
    return source;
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
    if (type == "exact") return input_.exact_side(part);
    GhostRule rule;
    rule.where = part.where;
    if (type == "wall") {
      rule.kind = GhostRule::Kind::mirror;
      if (!grid_.is_mapped()) rule.odd = {1 + side.axis};  // else see `SlipWalls`
    } else if (type == "inflow") {
      if (!part.entry.is_table()) {
        throw part.entry.error(
            R"(an inflow needs its state: { type = "inflow", rho = 1, u = 2, p = 1 })");
      }
      rule.kind = GhostRule::Kind::given;
      rule.values = input_.completed(read_fields(part.entry), part.entry, "an inflow");
    } else if (const auto pressure = part.find("p")) {
      std::optional<Formula> density;
      if (const auto entry = part.find("rho")) density = scope_.formula(*entry);
      rule.values = pressure_outlet(law_, grid_, gamma_, side, scope_.formula(*pressure), density,
                                    input_.initial());
    }
    return rule;
  }

 private:
  FieldFormulas read_fields(const Entry& table) const {
    table.without_effect(gas_fields(3), fmt::format("in {}D", grid_.dimensions));
    return read_field_formulas(table, scope_, law_.fields);
  }

  /// Velocities that are left out are 0; the density and the pressure are needed.
  LawInput read_input() const {
    const Entry initial = root_.table("initial");
    const std::optional<Entry> riemann = initial.find("riemann");
    if (!riemann) {
      return {root_, law_, law_.positive, read_fields(root_.table("exact")), read_fields(initial)};
    }
    const FieldFormulas solution = read_riemann(*riemann);
    initial.without_effect(law_.fields, "beside initial.riemann");
    root_.table("exact").without_effect(law_.fields, "beside initial.riemann");
    return {root_, law_, law_.positive, solution, solution};
  }

  FieldFormulas read_riemann(const Entry& table) const {
    if (grid_.dimensions != 1 || grid_.coordinates != Coordinates::cartesian) {
      throw table.error(
          R"x(initial.riemann is for 1D, along x; write formulas such as "if(x < 0.5, 1, 0.125)")x");
    }
    return RiemannInput(table, scope_, grid_.axes[0], law_.may_vanish.has_value()).solution(gamma_);
  }

  Entry root_;
  const Scope& scope_;
  const Grid& grid_;
  const LawFormulas& law_;
  double gamma_;
  LawInput input_;
};

}  // namespace

Problem read_euler(const Entry& root, Scope& scope) {
  Grid grid = read_gas_grid(root.table("grid"), scope);
  scope.bind(grid, gas_fields(grid.dimensions));
  const double gamma = read_gamma(root.table("equation"), scope);
  const Sides sides = read_sides(root.table("boundary"), scope, grid);

  const auto settings = std::make_shared<HyperbolicSettings>();
  settings->law = make_gas_law(grid, gamma, takes_cold_gas(root.table("scheme")));
  const EulerReader reader(root, scope, grid, settings->law->formulas(), gamma);
  settings->scheme = read_scheme(root.table("scheme"), scope, *settings->law);
  const Gravity gravity = reader.gravity();
  const Gravity swept = settings->scheme.balances_gravity ? gravity : Gravity();
  settings->source = reader.source(gravity, !swept.empty());
  for (int axis = 0; axis < std::ssize(swept); ++axis) {
    settings->swept_source[axis] =
        expressions_of(gravity_source(settings->law->formulas(), gravity_along(grid, swept, axis)));
  }
  settings->initial = reader.input().initial();
  for (int number = 0; number < 2 * grid.dimensions; ++number) {
    for (const SidePart& part : sides[number]) {
      settings->sides[number].push_back(reader.ghost_rule(part, Side::numbered(number)));
    }
  }
  if (const Side centre{0, false}; grid.is_singular(centre)) {
    settings->sides[centre.number()] = {{GhostRule::Kind::mirror, std::nullopt, {1}, {}, {}}};
  }

  Problem problem = gas_problem(grid, settings, root.table("scheme"), swept);
  problem.exact = reader.input().exact();
  const std::optional<double> end_time = end_time_of(root, scope);
  problem.warnings = joined(part_area_warnings(settings->sides, grid, end_time),
                            limit_warnings(grid, *settings, gravity, end_time));
  return problem;
}

std::vector<SchemeInfo> euler_schemes() {
  Names fluxes;
  for (const GasFlux& flux : gas_fluxes()) fluxes.emplace_back(flux.name);
  return conservation_schemes(fluxes, {LawKind::gas});
}

}  // namespace courant
