// The conservative term div f.
#include <gmock/gmock.h>

#include "formula/parse.hpp"
#include "models/comparisons.hpp"
#include "models/diffusion/probe.hpp"
#include "models/parabolic/flux/generalized_mean.hpp"
#include "models/parabolic/flux_cases.hpp"
#include "models/parabolic/semi_discrete.hpp"

namespace courant::test::flux_test {
namespace {

using namespace flux_cases;
using testing::HasSubstr;
using Values = std::vector<double>;

const std::vector<Settings> conservative{by("exponential"),
                                         by("central"),
                                         by("modified-central"),
                                         by("upwind"),
                                         by("samarskii"),
                                         gms1,
                                         gms2};

/// A smooth solution that changes in time.
const std::string wave = R"toml(
grid = { x = [0, 1], cells = 16 }
equation = { type = "heat", flux = ["(1 + x*t)*u^2/2"], diffusivity = 0.2, manufactured = true }
exact.u = "2 + sin(3*x - t)"
boundary.all = "exact"
scheme.name = "explicit"
time = { dt = "dx^2/4", end = 0.125 }
)toml";

TEST(GeneralizedMean, HasItsValuesAndLimits) {
  const Expr mean = generalized_mean(Expr::variable("a"), Expr::variable("b"), Expr::variable("p"));
  Probe probe(Grid{.axes = {Axis("x", 1, Centering::node, 0, 1)}}, {mean}, {"a", "b", "p"});
  const std::vector<std::array<double, 4>> rows{
      {1, 4, 2, 2.8},         {1, 4, 1, 2.5},          {1, 4, 0, 3 / std::log(4)},
      {1, 4, -0.5, 2},        {1, 4, -2, 1.6},         {1, 4, -1, std::log(4) / 0.75},
      {1, 4, 1e3, 4 / 1.001}, {1, 4, -1e3, 1 / 0.999}, {1, 4, 1e-12, 2.16404256133378},
      {1, 4, HUGE_VAL, 4},    {1, 4, -HUGE_VAL, 1},    {1, 1 + 1e-9, 5, 1 + 5e-10},
      {0, 3, 2, 2},           {0, 3, -1, 0},           {3, 3, 7, 3},
      {-1, 4, 0, 1.5},        {1e-15, 1e15, -0.5, 1}};
  for (const auto& [a, b, p, expected] : rows) {
    EXPECT_NEAR(probe.evaluate({}, 0, {a, b, p}), expected, 1e-13 * expected) << a << ' ' << p;
    EXPECT_NEAR(probe.evaluate({}, 0, {-b, -a, p}), -expected, 1e-13 * expected) << a << ' ' << p;
  }
}

TEST(Flux, MeansOvershootOnlyOnCoarseGrids) {
  const auto peak = [](int cells) {
    return std::ranges::max(
        evolve(shock, gms1 + Settings{fmt::format("grid.cells={}", cells)}).fields.at("u"));
  };
  EXPECT_LT(peak(6), 1);
  EXPECT_GT(peak(4), 1);
}

TEST(Flux, SomeSteadyStatesAreExact) {
  const Settings settled{"time.steady=1e-12", "time.dt=dx/4"};
  EXPECT_LT(largest_error(shock, layer + settled + by("gms1") + Settings{"scheme.p=-0.5"}), 1e-11);
  const Settings linear =
      settled + Settings{"equation.flux=['-u/2']", "exact.u=exp(-50*x - 5) + 1"};
  EXPECT_LT(largest_error(shock, linear + Settings{"grid.centering=cell"}), 1e-11);
  EXPECT_LT(
      largest_error(shock, linear + Settings{"grid.x={ range = [-0.1, 0.1], map = 's*(1 + s)/2' }",
                                             "time.dt=0.002"}),
      1e-11);
  EXPECT_LT(largest_error(shock, linear + by("gms1") +
                                     Settings{"scheme.p=0", "scheme.shift=0.5", "initial.u=1.5"}),
            1e-11);
}

TEST(Flux, TravellingFrontHasTheSchemesOrder) {
  const Settings front{"equation={ type = 'heat', flux = ['u^2/2'], diffusivity = 0.05 }",
                       "exact.u=0.6 - 0.4*tanh(4*(x - 0.4 - 0.6*t))"};
  for (const Settings& scheme : conservative) {
    EXPECT_NEAR(observed_order(wave, front + scheme, "u", 32), scheme == by("upwind") ? 1 : 2, 0.2)
        << scheme[0];
  }
  EXPECT_NEAR(observed_order(wave, front + southwell, "u", 32), 2, 0.2);
}

TEST(Flux, IsOfSecondOrderOnEverySideAndGrid) {
  const std::vector<Settings> variants{
      {"boundary.x_max={ type = 'robin', coefficient = 2, value = 'exact' }"},
      {"boundary.x_min={ type = 'flux', value = 'exact' }"},
      {"grid.x={ range = [0, 1], map = 's*(3 + s)/4' }", "time.dt=1e-4"},
      {"grid={ r = [0, 1], coordinates = 'spherical' }", "equation.flux=['r*u^2/2']",
       "exact.u=2 + cos(2*r)*exp(-t)", "time.dt=dr^2/4"}};
  for (const Settings& variant : variants) {
    for (const std::string centering : {"node", "cell"}) {
      for (const Settings& scheme : {by("exponential"), by("central"), southwell}) {
        const Settings settings = variant + scheme + Settings{"grid.centering=" + centering};
        EXPECT_GT(observed_order(wave, settings, "u", 16), 1.8) << testing::PrintToString(settings);
      }
    }
  }
}

const Settings plane{"grid={ x = [0, 1], y = [0, 1], cells = [12, 9] }",
                     "equation.flux=['u^2/4', '(y - 2)*u/2']", "exact.u=2 + sin(2*x + y - t)"};
const Settings disc = plane + Settings{"grid.region=(x - 0.5)^2 + (y - 0.5)^2 < 0.2",
                                       "scheme.name=crank-nicolson", "time.dt=1/64"};

TEST(Flux, ConvergesInARegion) {
  for (const char* edge :
       {"boundary.all=exact", "boundary.all={ type = 'neumann', value = 'exact' }"}) {
    const auto error = [&](const char* cells) {
      return largest_error(wave, disc + Settings{edge, cells});
    };
    EXPECT_GT(error("grid.cells=[16, 16]") / error("grid.cells=[64, 64]"), 4) << edge;
  }
}

TEST(Flux, NewtonCopesWithAnInfiniteSecondDerivative) {
  const Evolution run =
      evolve(shock, {"equation.flux=['abs(u)^1.5']", "initial.u=0", "exact.u=0.5 - 5*x",
                     "scheme.name=implicit", "time.steps=3"});
  for (const double u : run.fields.at("u")) EXPECT_THAT(u, testing::DoubleNear(0.5, 0.5 + 1e-9));
}

TEST(Flux, ConservesOnAPeriodicGrid) {
  const Settings ring{
      "equation={ type = 'heat', flux = ['u^2/2*(2 + cos(2*pi*x))'], diffusivity = 0.1 }",
      "boundary.all=periodic", "exact.u=1 + sin(2*pi*x)/2"};
  for (const Settings& scheme : conservative) {
    const Evolution run = evolve(wave, ring + scheme);
    EXPECT_NEAR(run.survey.totals[0], run.initial_totals[0], 1e-13) << scheme[0];
  }
}

/// Without diffusion it is Lax and Wendroff's scheme, which at a Courant number of 1 is a shift.
TEST(Flux, ModifiedCentralAddsHalfAStepOfDiffusion) {
  for (const std::string term : {"flux = ['2*u']", "velocity = [2]"}) {
    const Settings drift{"equation={ type = 'heat', diffusivity = 1e-14, " + term + " }",
                         "boundary.all=periodic", "exact.u=sin(2*pi*(x - 2*t))", "time.dt=dx/2",
                         "time.allow_unstable=true"};
    EXPECT_LT(largest_error(wave, drift + by("modified-central")), 1e-12) << term;
  }
}

TEST(Flux, ReportsWhatTheMeansCannotDo) {
  const auto is_about_shift = testing::Contains(HasSubstr("scheme.shift changes sign"));
  EXPECT_THAT(evolve(shock, gms2).warnings, testing::Not(is_about_shift));
  EXPECT_THAT(evolve(shock, gms2 + Settings{"scheme.shift=0.1", "time.steps=2"}).warnings,
              is_about_shift);
  const auto failure = [](const Settings& settings) { return failure_of_run(shock, settings); };
  EXPECT_THAT(failure(gms1 + Settings{"equation.velocity=[1]"}), HasSubstr("no equation.velocity"));
  EXPECT_THAT(failure({"scheme.shift=1"}), HasSubstr("no effect"));
  EXPECT_THAT(failure(gms1 + turning("b1") + Settings{"scheme.p=0"}), HasSubstr("no effect"));
  EXPECT_THAT(failure({"equation.flux=['log(u)']"}), HasSubstr("equation.flux"));
}

/// A line with Dirichlet data below and Robin data above, and a state that is not monotone.
struct Line {
  Line(const std::string& flux, Convection convection, Centering centering)
      : block(Grid{.axes = {Axis("x", 9, centering, 0, 1)}}, {1, 1, 1},
              Communicator(MPI_COMM_SELF)),
        system(block, {terms(flux, convection)}),
        u(system.make_vectors()) {
    for_each_point(system.discretization(0).unknowns(),
                   [&](const Index3& p) { u[0][p] = std::sin(0.3 + static_cast<double>(p[0])); });
  }

  static Terms terms(const std::string& flux, Convection convection) {
    Terms terms{.fields = {"u"}, .convection = convection, .mean = {{3}}};
    terms.flux[0].expr = parse_formula(flux);
    terms.diffusivity[0].expr = parse_formula("0.05 + x/10");
    terms.sides[0] = {{.value = {0.7, ""}}};
    terms.sides[1] = {{RuleType::robin, {1, ""}, {2, ""}}};
    return terms;
  }

  Field residual() {
    Vectors r = system.make_vectors();
    system.residual(0, u, r);
    return std::move(r[0]);
  }

  Block block;
  SemiDiscrete system;
  Vectors u;
};

void expect_consistent_stencils(Line& line) {
  const Stencil& newton = line.system.stencil(0, 0, line.u, Linearization::newton);
  Field column = newton.make_vector();
  for_each_point(newton.unknowns, [&](const Index3& varied) {
    constexpr double change = 1e-6;
    Field unit = newton.make_vector();
    unit[varied] = 1;
    apply(newton, unit, column);
    add_scaled(line.u[0], change, unit);
    const Field above = line.residual();
    add_scaled(line.u[0], -2 * change, unit);
    const Field below = line.residual();
    add_scaled(line.u[0], change, unit);
    for_each_point(newton.unknowns, [&](const Index3& p) {
      EXPECT_NEAR(column[p], (below[p] - above[p]) / (2 * change), 1e-6)
          << p[0] << ' ' << varied[0];
    });
  });
  residual(line.system.stencil(0, 0, line.u), line.system.right_side(0, 0, line.u), line.u[0],
           column);
  const Field r = line.residual();
  for_each_point(newton.unknowns, [&](const Index3& p) { EXPECT_NEAR(column[p], r[p], 1e-12); });
}

TEST(Flux, StencilsAgreeWithTheResidual) {
  for (int scheme = 0; scheme <= static_cast<int>(Convection::gms2); ++scheme) {
    for (const Centering centering : {Centering::node, Centering::cell}) {
      SCOPED_TRACE(scheme);
      Line line("(1 + x)*u^2/2 + sin(u)/4", static_cast<Convection>(scheme), centering);
      line.system.set_step(0.1);
      expect_consistent_stencils(line);
    }
  }
}

TEST(Flux, LinearFluxKeepsTheSystemLinear) {
  const auto line = [](const char* flux, Convection convection = Convection::exponential) {
    return Line(flux, convection, Centering::cell);
  };
  EXPECT_TRUE(line("x*u + 1").system.is_linear());
  EXPECT_TRUE(line("x*u + 1").system.has_constant_operator());
  EXPECT_TRUE(line("t*u").system.is_linear());
  EXPECT_FALSE(line("t*u").system.has_constant_operator());
  EXPECT_FALSE(line("u + sign(u)").system.is_linear());
  EXPECT_FALSE(line("u", Convection::gms1).system.is_linear());
}

TEST(FluxOnRanks, GivesTheSameBits) {
  const Settings brief{"time={ dt = 0.001, steps = 5 }", "scheme.name=explicit"};
  for (const Settings& variant :
       {plane + gms2, plane + southwell + Settings{"boundary.x=periodic"},
        plane + Settings{"grid.centering=cell", "boundary.y=neumann"},
        disc + Settings{"equation.flux=['u', 'x*u']", "equation.diffusivity=0.02"}}) {
    const auto inside = [&](MPI_Comm ranks) {
      Values u = evolve(wave, variant + brief, Communicator(ranks)).fields.at("u");
      std::erase_if(u, [](double value) { return std::isnan(value); });
      return u;
    };
    EXPECT_EQ(inside(MPI_COMM_WORLD), inside(MPI_COMM_SELF));
  }
}

}  // namespace
}  // namespace courant::test::flux_test
