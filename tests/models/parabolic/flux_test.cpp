// The conservative term. Tables are those of Li and Sun, with node J at index J − 1.
#include <gmock/gmock.h>

#include "formula/parse.hpp"
#include "models/diffusion/probe.hpp"
#include "models/parabolic/flux/generalized_mean.hpp"
#include "models/parabolic/semi_discrete.hpp"
#include "support/solve.hpp"

namespace courant::test::flux_test {
namespace {

using testing::HasSubstr;
using Values = std::vector<double>;

const std::string shock = R"toml(
parameters.eps = 0.01
grid = { x = [-0.1, 0.1], cells = 10 }
equation = { type = "convection-diffusion", flux = ["u^2/2"], diffusivity = "eps" }
exact.u = "-tanh(x/(2*eps))"
initial.u = "-tanh(5)*10*x"
boundary.all = "exact"
scheme.name = "explicit"
time = { dt = "dx/2", steady = 0.01, steps = 100000, allow_unstable = true }
)toml";
const Settings layer{"grid.x=[0.8, 1]", "exact.u=1/(1 + (1 - x)/(2*eps))",
                     "initial.u=1 - (1 - x)*50/11", "time.steady=0.001"};
const Settings root_flux{"equation.flux=['2/3*u^1.5 - u']", "exact.u=9/(2 + exp(x/(2*eps)))^2",
                         "initial.u=9/(2 + exp(x/(2*eps)))^2"};
const Settings eleven_cells{"grid.cells=11", "time.dt=0.55*dx"};

Settings by(const std::string& convection) { return {"scheme.convection=" + convection}; }
Settings turning(const std::string& rule) { return {"scheme.turning_point=" + rule}; }
const Settings central = by("central") + Settings{"time.dt=dx"};
const Settings southwell = by("allen-southwell");
const Settings gms1 = by("gms1") + Settings{"scheme.shift=0.5"};
const Settings gms2 = by("gms2") + Settings{"scheme.shift=10"};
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

void expect_row(const Settings& settings, const std::vector<Index>& nodes, const Values& published,
                double tolerance, Index steps) {
  SCOPED_TRACE(testing::PrintToString(settings));
  const Evolution run = evolve(shock, settings);
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    EXPECT_NEAR(run.at("u", {nodes[n] - 1, 0, 0}), published[n], tolerance) << "J = " << nodes[n];
  }
  EXPECT_EQ(run.steps, steps);
}

double largest_error(const std::string& text, const Settings& settings) {
  return evolve(text, settings).errors.at("u").linf;
}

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

TEST(FluxTables, Table1) {
  const std::vector<Index> nodes{3, 4, 5, 6, 7, 8, 9};
  expect_row(central, nodes, {0.9998, 0.9818, 0.7319, 0, -0.7319, -0.9818, -0.9998}, 1e-4, 13);
  expect_row(southwell, nodes, {0.9964, 0.9735, 0.8135, 0, -0.8135, -0.9735, -0.9964}, 1e-4, 34);
  expect_row(gms1, nodes, {0.9951, 0.9647, 0.7624, 0, -0.7624, -0.9647, -0.9951}, 2e-4, 32);
  expect_row(gms2, nodes, {0.9951, 0.9646, 0.7618, -0.0008, -0.7619, -0.9646, -0.9950}, 5e-4, 32);
}

TEST(FluxTables, Table2) {
  const std::vector<Index> nodes{5, 6, 7, 8, 9, 10};
  expect_row(layer + central, nodes, {0.1354, 0.1555, 0.1830, 0.2234, 0.2887, 0.4152}, 1e-4, 87);
  expect_row(layer + southwell, nodes, {0.1448, 0.1696, 0.2042, 0.2563, 0.3432, 0.5158}, 1e-4, 160);
  expect_row(layer + gms1, nodes, {0.1431, 0.1670, 0.2004, 0.2504, 0.3339, 0.5010}, 1e-4, 165);
  expect_row(layer + gms2, nodes, {0.1433, 0.1673, 0.2008, 0.2512, 0.3353, 0.5039}, 1e-4, 165);
}

TEST(FluxTables, Table3) {
  const std::vector<Index> nodes{4, 5, 6, 7, 8};
  expect_row(root_flux + southwell, nodes, {1.990, 1.629, 1.002, 0.3735, 0.0843}, 1e-3, 32);
  expect_row(root_flux + gms1, nodes, {1.974, 1.604, 1.001, 0.4056, 0.1018}, 1e-3, 5);
  expect_row(root_flux + gms2, nodes, {1.974, 1.605, 1.000, 0.4053, 0.1017}, 1e-3, 4);
}

TEST(FluxTables, Table4) {
  const auto row = [](const Settings& scheme, const Values& values, double tolerance, Index steps) {
    expect_row(eleven_cells + scheme, {4, 5, 6, 7, 8, 9}, values, tolerance, steps);
  };
  row(southwell, {0.9845, 0.9069, 0.5036, -0.5036, -0.9069, -0.9845}, 1e-4, 36);
  for (const char* rule : {"a", "b1", "b2"}) {
    row(gms1 + turning(rule), {0.9795, 0.8796, 0.4266, -0.4267, -0.8796, -0.9795}, 2e-4, 31);
  }
  row(gms2, {0.9793, 0.8789, 0.4262, -0.4271, -0.8790, -0.9793}, 6e-4, 31);
  row(gms2 + turning("b1"), {0.9793, 0.8790, 0.4263, -0.4272, -0.8790, -0.9793}, 6e-4, 31);
  row(gms2 + turning("b2"), {0.9793, 0.8789, 0.4261, -0.4270, -0.8790, -0.9793}, 6e-4, 31);
}

TEST(FluxTables, Table5) {
  const auto row = [](const Settings& scheme, const Values& values, double tolerance, Index steps) {
    expect_row(root_flux + eleven_cells + scheme, {4, 5, 6, 7, 9, 10}, values, tolerance, steps);
  };
  row(southwell, {2.0458, 1.7874, 1.3106, 0.6901, 0.0551, 0.0106}, 2e-4, 29);
  row(gms1, {2.0350, 1.7688, 1.2967, 0.7043, 0.0654, 0.0131}, 2e-4, 2);
  row(gms1 + turning("b1"), {2.0350, 1.7688, 1.2967, 0.7041, 0.0653, 0.0131}, 2e-4, 2);
  row(gms1 + turning("b2"), {2.0350, 1.7687, 1.2966, 0.7044, 0.0654, 0.0131}, 2e-4, 2);
  row(gms2, {2.0350, 1.7688, 1.2967, 0.7043, 0.0654, 0.0132}, 2e-4, 3);
  row(gms2 + turning("b1"), {2.0350, 1.7689, 1.2969, 0.7042, 0.0654, 0.0133}, 3e-4, 2);
  row(gms2 + turning("b2"), {2.0350, 1.7688, 1.2966, 0.7044, 0.0654, 0.0132}, 2e-4, 3);
}

TEST(FluxTables, Table6) {
  const Evolution first = evolve(shock, central);
  std::string start = "initial.u=0";
  for (Index i = 0; i <= 10; ++i) {
    start += fmt::format(" + if(abs(50*x + 5 - {}) < 0.5, {}, 0)", i, first.at("u", {i, 0, 0}));
  }
  const std::vector<Index> nodes{4, 5, 6, 7, 8};
  const Settings once{start, "time.steps=1"};
  expect_row(gms1 + once, nodes, {0.9711, 0.7567, 0, -0.7567, -0.9711}, 1e-4, 1);
  expect_row(gms2 + once, nodes, {0.9711, 0.7566, -0.0002, -0.7565, -0.9710}, 1e-4, 1);
  expect_row(gms1 + Settings{start}, nodes, {0.9649, 0.7628, 0, -0.7628, -0.9649}, 3e-4, 13);
  expect_row(gms2 + Settings{start}, nodes, {0.9648, 0.7624, -0.0004, -0.7622, -0.9647}, 3e-4, 13);
  expect_row(by("central") + Settings{"grid.cells=20"}, {7, 9, 11}, {0.9673, 0.7557, 0}, 1e-4, 61);
  expect_row(southwell + Settings{"grid.cells=20", "time.dt=0.4*dx"}, {7, 9, 11},
             {0.9667, 0.7750, 0}, 1e-4, 80);
}

TEST(FluxTables, Table7) {
  const Settings system{"grid={ x = [0, 1], cells = 50 }",
                        "equation.fields=['u', 'v']",
                        "equation.flux=[['3*u + 4*v', '-2*u - 3*v']]",
                        "exact={ u = '-expm1(-x/eps)', v = 'expm1(-x/eps)' }",
                        "initial={ u = 'x', v = '-x' }",
                        "time.dt=0.2*dx",
                        "time.steady=0.001"};
  const Settings means = system + by("gms2") + Settings{"scheme.p=0", "scheme.shift=[-1, 1]"};
  const Evolution fitted = evolve(shock, means);
  const Evolution plain = evolve(shock, system + by("central"));
  const Values expected{0.86462, 0.98165, 0.99749, 0.99964};
  for (Index i = 1; i <= 4; ++i) {
    EXPECT_NEAR(fitted.at("u", {i, 0, 0}), expected[i - 1], 2e-5);
    EXPECT_NEAR(fitted.at("v", {i, 0, 0}), -expected[i - 1], 2e-5);
    EXPECT_NEAR(plain.at("u", {i, 0, 0}), 0.9999, 2e-4);
  }
  EXPECT_THAT(failure_of([&] { evolve(shock, system + gms2); }), HasSubstr("cannot fit p"));
}

TEST(FluxTables, LayersIn2D) {
  const Settings square{"grid={ x = [0, 0.2], y = [0, 0.2], cells = [10, 10] }", "time.dt=dx/4",
                        "time.steady=1e-12", "initial.u=5*x"};
  const Settings logarithmic = by("gms2") + Settings{"scheme.p=0"};
  const Settings corner =
      square + Settings{"equation.flux=['u', 'u']", "exact.u=expm1((x + y)/eps)/expm1(0.4/eps)"};
  EXPECT_LT(largest_error(shock, corner + logarithmic), 1e-12);
  EXPECT_LT(largest_error(shock, corner + southwell), 1e-12);
  EXPECT_NEAR(largest_error(shock, corner + by("central")), 0.0183, 1e-4);

  const Settings along_x = square + Settings{"equation.flux=['u', 0]", "exact.u=5*x"};
  for (const auto& [scheme, expected] :
       {std::pair{logarithmic, Values{0.014912, 0.024697, 0.038001, 0.062155, 0.178400}},
        std::pair{southwell, Values{0.017805, 0.028510, 0.043818, 0.074020, 0.196623}}}) {
    const Evolution run = evolve(shock, along_x + scheme);
    for (Index n = 0; n < 5; ++n) EXPECT_NEAR(run.at("u", {5 + n, 5, 0}), expected[n], 1e-5);
  }
}

TEST(FluxTables, SteadyErrorsFallAtFourthOrder) {
  for (const auto& [problem, errors] :
       {std::pair{layer + by("central"), Values{8.49e-2, 2.08e-2, 4.74e-3, 1.16e-3}},
        std::pair{layer + gms1, Values{8.65e-4, 9.51e-5, 6.93e-6, 4.41e-7}},
        std::pair{layer + gms2, Values{3.83e-3, 3.72e-4, 2.39e-5, 1.57e-6}},
        std::pair{gms1, Values{1.12e-3, 8.68e-4, 1.49e-4, 2.08e-5}}}) {
    for (std::size_t level = 0; level < errors.size(); ++level) {
      const Settings grid{fmt::format("grid.cells={}", 10 << level), "scheme.name=implicit",
                          "time.dt=0.05", "time.steady=1e-9"};
      EXPECT_NEAR(largest_error(shock, problem + grid), errors[level], 0.02 * errors[level]);
    }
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
    EXPECT_NEAR(order_in_time(wave, front + scheme, "u", 32), scheme == by("upwind") ? 1 : 2, 0.2)
        << scheme[0];
  }
  EXPECT_NEAR(order_in_time(wave, front + southwell, "u", 32), 2, 0.2);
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
        EXPECT_GT(order_in_time(wave, settings, "u", 16), 1.8) << testing::PrintToString(settings);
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
  const auto failure = [](const Settings& settings) {
    return failure_of([&] { evolve(shock, settings); });
  };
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
