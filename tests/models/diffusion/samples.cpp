#include "samples.hpp"

#include <cmath>
#include <numbers>

#include "base/runtime.hpp"
#include "formula/parse.hpp"
#include "models/diffusion/metric.hpp"
#include "models/diffusion/symbolic.hpp"

namespace courant::test {
namespace {

Rules rules_of_letter(char letter) {
  const Rule robin{RuleType::robin, {}, formula("2")};
  switch (letter) {
    case 'D':
      return {{}};
    case 'N':
      return {{RuleType::neumann}};
    case 'R':
      return {robin};
    case 'F':
      return {{RuleType::flux}};
    case 'Q':
      return {{RuleType::flux, formula("-u - u^4/50")}};
    case 'M':
      return {{.where = formula("x + y < 0.9")}, robin};
    default:
      return {};
  }
}

RankGrid split(const Communicator& ranks, int axis) {
  RankGrid counts{1, 1, 1};
  counts[axis] = ranks.size();
  return counts;
}

Field sampled(const Block& block, const Layout& layout, const std::string& text) {
  Field field(layout);
  const Metric metric(block);
  Probe probe(block.grid(), {parse_formula(text)});
  for_each_point(block.box(), [&](const Index3& p) { field[p] = probe.evaluate(metric.place(p)); });
  return field;
}

}  // namespace

Formula formula(const std::string& text) { return {parse_formula(text), text}; }

Grid Sample::grid(Index cells, Centering centering) const {
  Grid grid{
      .axes = {}, .dimensions = static_cast<int>(sides.size() / 2), .coordinates = coordinates};
  Names names{"x", "y", "z"};
  if (coordinates != Coordinates::cartesian) {
    names = {"r", coordinates == Coordinates::polar ? "theta" : "z"};
  }
  for (int d = 0; d < grid.dimensions; ++d) {
    const double length = names[d] == "theta" ? 2 * std::numbers::pi : 1;
    const auto stretch = [=](Index i) {
      const double s = static_cast<double>(i) / static_cast<double>(cells);
      return length * (s + 0.08 * std::sin(2 * std::numbers::pi * s));
    };
    grid.axes[d] = is_stretched ? Axis(names[d], cells, centering, stretch)
                                : Axis(names[d], cells, centering, 0, length);
    if (sides[2 * d] == 'P') grid.axes[d].make_periodic();
  }
  return grid;
}

Terms Sample::terms(const Grid& grid) const {
  Terms terms{.capacity = formula("0"),  // the samples have no u_t
              .reaction = formula(reaction),
              .source = formula(source),
              .convection = convection,
              .face_mean = face_mean,
              .boundary_order = boundary_order};
  for (std::size_t d = 0; d < 3; ++d) {
    terms.diffusivity[d] = formula(diffusivity[std::min(d, diffusivity.size() - 1)]);
    if (d < velocity.size()) terms.velocity[d] = formula(velocity[d]);
  }
  const Expr solution = parse_formula(exact);
  const auto rules = [&](char letter, std::optional<Side> side) {
    Rules parts = rules_of_letter(letter);
    for (Rule& rule : parts) {
      Expr& value = rule.value.expr;
      value = value - value.substitute({{"u", solution}}) +
              boundary_value(rule, side, terms, grid, {{"u", solution}});
    }
    return parts;
  };
  for (int n = 0; n < 2 * grid.dimensions; ++n) terms.sides[n] = rules(sides[n], Side::numbered(n));
  if (!region.empty()) {
    terms.region = formula(region);
    terms.region_rules = rules(edge, std::nullopt);
  }
  terms.source.expr = terms.source.expr + residual_of(terms, grid, {{"u", solution}});
  return terms;
}

std::vector<Sample> samples() {
  const std::string disc = "(x - 0.51)^2 + (y - 0.48)^2 < 0.17";
  const std::string hole = "(x - 0.51)^2 + (y - 0.48)^2 > 0.05";
  const std::string polar = "exp(r*cos(theta))*cos(r*sin(theta)/2)";
  const std::vector<std::string> flow{"3 + y", "-2 - x"};
  const std::vector<std::string> smooth{"1 + x*y + x^2"};
  return {
      {.name = "dirichlet"},
      {.name = "every_side", .sides = "NRFD", .diffusivity = smooth, .reaction = "x"},
      {.name = "stretched",
       .sides = "RDDN",
       .is_stretched = true,
       .diffusivity = {"2 + y", "exp(x*y)"}},
      {.name = "periodic",
       .exact = "sin(2*pi*x)*exp(y)",
       .sides = "PPRD",
       .is_stretched = true,
       .diffusivity = {"2 + cos(2*pi*x)"}},
      {.name = "parts", .sides = "MNMD"},
      {.name = "one_sided", .sides = "RNDR", .boundary_order = 1, .order = 1},
      {.name = "solid",
       .exact = "exp(x - z)*cos(y)",
       .sides = "DNRDNR",
       .diffusivity = {"1 + x*y*z"}},
      {.name = "arithmetic", .diffusivity = smooth, .face_mean = FaceMean::arithmetic},
      {.name = "midpoint", .diffusivity = smooth, .face_mean = FaceMean::midpoint},
      {.name = "exponential",
       .sides = "RNND",
       .is_stretched = true,
       .diffusivity = smooth,
       .velocity = flow},
      {.name = "central",
       .sides = "RNND",
       .is_stretched = true,
       .diffusivity = smooth,
       .velocity = flow,
       .convection = Convection::central},
      {.name = "upwind",
       .sides = "RNND",
       .velocity = flow,
       .convection = Convection::upwind,
       .order = 1},
      {.name = "samarskii",
       .sides = "RNND",
       .is_stretched = true,
       .diffusivity = smooth,
       .velocity = flow,
       .convection = Convection::samarskii},
      {.name = "allen_southwell",
       .sides = "RNND",
       .is_stretched = true,
       .diffusivity = smooth,
       .velocity = flow,
       .convection = Convection::allen_southwell},
      {.name = "polar", .exact = polar, .sides = "-RPP", .coordinates = Coordinates::polar},
      {.name = "polar_flow",
       .exact = polar,
       .sides = "-DPP",
       .coordinates = Coordinates::polar,
       .velocity = {"cos(theta)", "-sin(theta)"}},
      {.name = "axisymmetric",
       .exact = "cos(2*r)*exp(z)",
       .sides = "-NDR",
       .coordinates = Coordinates::axisymmetric,
       .is_stretched = true,
       .diffusivity = {"1 + r^2*z"}},
      {.name = "spherical",
       .exact = "cos(2*r)",
       .sides = "-R",
       .coordinates = Coordinates::spherical,
       .velocity = {"-r"}},
      {.name = "nonlinear",
       .sides = "QRDN",
       .diffusivity = {"1 + x + u^2"},
       .source = "-exp(u)",
       .face_mean = FaceMean::integral},
      {.name = "nonlinear_flow", .sides = "RQDN", .diffusivity = {"1 + u^2"}, .velocity = flow},
      {.name = "nonlinear_layers",
       .exact = "exp(y)",
       .diffusivity = {"if(x < 0.43, 1, 3)*(1 + u)"}},
      {.name = "disc", .diffusivity = smooth, .velocity = flow, .region = disc},
      {.name = "disc_in_its_square",
       .sides = "NNNN",
       .region = "(x - 0.5)^2 + (y - 0.5)^2 <= 0.25"},
      {.name = "l_shape", .sides = "DNRD", .region = "x < 0.5 || y < 0.5"},
      {.name = "neumann_hole", .diffusivity = smooth, .region = hole, .edge = 'N'},
      {.name = "neumann_l_shape", .region = "x <= 0.5 || y <= 0.5", .edge = 'N', .order = 1},
      {.name = "robin_disc",
       .diffusivity = {"1 + sqrt(0.18 - (x - 0.51)^2 - (y - 0.48)^2)"},
       .region = disc,
       .edge = 'R',
       .order = 1},
      {.name = "robin_quadrant",
       .sides = "DNRN",
       .velocity = flow,
       .region = "x^2 + y^2 < 0.8",
       .edge = 'R',
       .order = 1},
      {.name = "mixed_disc", .region = disc, .edge = 'M', .order = 1},
      {.name = "nonlinear_hole",
       .diffusivity = {"1 + u^2"},
       .velocity = flow,
       .region = hole,
       .edge = 'Q',
       .order = 1},
      {.name = "anisotropic_hole",
       .diffusivity = {"1", "4"},
       .region = hole,
       .edge = 'F',
       .order = 1},
      {.name = "robin_ball",
       .exact = "exp(x - z)*cos(y)",
       .sides = "NNNNNN",
       .region = "x^2 + y^2 + z^2 < 0.8",
       .edge = 'R',
       .order = 1},
      {.name = "axisymmetric_ball",
       .exact = "cos(2*r)*exp(z)",
       .sides = "-DDD",
       .coordinates = Coordinates::axisymmetric,
       .region = "r^2 + (z - 0.5)^2 < 0.2",
       .edge = 'R',
       .order = 1},
      {.name = "polar_ellipse",
       .exact = polar,
       .sides = "-DPP",
       .coordinates = Coordinates::polar,
       .region = "r^2*(1 + sin(theta)^2) < 0.9",
       .edge = 'R',
       .order = 1},
  };
}

Discrete::Discrete(const Sample& sample, Index cells, Centering centering,
                   const Communicator& ranks, int split_axis)
    : exact(sample.exact),
      block(sample.grid(cells, centering), split(ranks, split_axis), ranks),
      discretization(block, sample.terms(block.grid())) {}

Field Discrete::vector_of(const std::string& text) const {
  Field field = sampled(block, discretization.layout(), text);
  discretization.clear_fixed(field);
  return field;
}

double Discrete::error() {
  use_petsc(block.communicator(), "");
  Field u = vector_of(exact);
  Field r(u.layout());
  for (int n = 0; n < (discretization.terms().is_nonlinear() ? 3 : 1); ++n) {
    const Stencil jacobian = discretization.stencil(0, &u, Linearization::newton);
    discretization.residual(0, u, r);
    Field step(u.layout());
    SolverSettings settings;
    settings.method = Method::direct;
    make_solver(jacobian, settings, {})->solve(r, step, 1e-10);
    add_scaled(u, 1, step);
  }
  discretization.fill_fixed(0, u);
  const Field expected = sampled(block, u.layout(), exact);
  double largest = 0;
  for_each_point(block.box(), [&](const Index3& p) {
    const double error = std::abs(u[p] - expected[p]);
    if (!discretization.is_outside(p))
      largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
  });
  return largest;
}

}  // namespace courant::test
