// What a case says about −div(K grad u) + a·grad u + c u = s, as plain data.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "input/scope.hpp"

namespace courant {

/// A rule other than Dirichlet's may read the outward unit normal from these variables. Its
/// components are along the grid's axes: r and theta in polar coordinates.
constexpr std::array<const char*, 3> normal_variables{"#nx", "#ny", "#nz"};

enum class RuleType {
  dirichlet,  ///< u = value
  neumann,    ///< ∂u/∂n = value
  robin,      ///< ∂u/∂n + coefficient·u = value
  flux,       ///< n·K grad u = value, which may use the field
};

/// The condition on one part of a boundary.
struct Rule {
  RuleType type = RuleType::dirichlet;
  Formula value{};
  Formula coefficient{};
  /// Of position alone. Absent for the last part, which takes the rest.
  std::optional<Formula> where{};
};

/// The parts of a boundary; the first whose `where` holds applies.
using Rules = std::vector<Rule>;

enum class Convection { exponential, central, upwind, samarskii, allen_southwell };

/// How K is averaged between two points. For a K without the field, `integral` is `midpoint`.
enum class FaceMean { harmonic, arithmetic, midpoint, integral };

/// Formulas are in the names of the grid's axes, and all but conditions may use `t`.
struct Terms {
  std::string field = "u";
  /// Per axis; it may use the field.
  std::array<Formula, 3> diffusivity{{{1, "diffusivity"}, {1, "diffusivity"}, {1, "diffusivity"}}};
  /// Per axis, as a length per time along theta too.
  std::array<Formula, 3> velocity{};
  Formula reaction{};
  Formula source{};  ///< may use the field

  /// By `Side::number`. Those of periodic, singular and unused sides are not read.
  std::array<Rules, 6> sides{};
  /// The condition, of position alone, that holds inside a curved domain.
  std::optional<Formula> region{};
  Rules region_rules{};

  Convection convection = Convection::exponential;
  FaceMean face_mean = FaceMean::harmonic;
  int boundary_order = 2;  ///< of the sides' rules other than Dirichlet's; 1 is one-sided

  bool uses_field(const Formula& formula) const { return formula.expr.depends_on(field); }

  /// Whether any formula uses the field, so that the discretization needs a state.
  bool is_nonlinear() const {
    const auto in_formula = [&](const Formula& formula) { return uses_field(formula); };
    const auto in_rules = [&](const Rules& rules) {
      return std::ranges::any_of(rules, in_formula, &Rule::value);
    };
    return uses_field(source) || std::ranges::any_of(diffusivity, in_formula) ||
           std::ranges::any_of(sides, in_rules) || in_rules(region_rules);
  }
};

}  // namespace courant
