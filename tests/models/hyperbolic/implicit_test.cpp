// The implicit schemes for advection and systems, the net of characteristics, and `stencil`.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <complex>
#include <numbers>

#include "models/comparisons.hpp"
#include "support/ranks.hpp"

namespace courant::test::implicit_test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

const std::string driven_line = R"toml(
  grid = { x = [0, 1], cells = 32 }
  equation = { type = "advection", velocity = ["1 + x*t"], source = "-u^2", manufactured = true }
  exact.u = "sin(3*x - 2*t)"
  boundary = { x_min = "exact", x_max = "outflow" }
  time = { end = 0.5, dt = "2*dx" })toml";

const std::string driven_pipe = R"toml(
  grid = { x = [0, 1], cells = 32 }
  exact = { p = "cos(2*x + t)", u = "sin(3*x - 2*t)" }
  boundary.all = "exact"
  time = { end = 0.5, dt = "2*dx" }
  [equation]
  type = "quasilinear"
  fields = ["p", "u"]
  matrix = [[[0.2, "2 + x*t"], [1, 0.2]]]
  source = ["-u", "p"]
  manufactured = true)toml";

const std::string closed_pipe = R"toml(
  grid = { x = [0, 1], cells = 32 }
  equation = { type = "quasilinear", fields = ["p", "u"], matrix = [[[0, 1], [1, 0]]] }
  exact = { p = "cos(pi*x)*cos(pi*t)", u = "sin(pi*x)*sin(pi*t)" }
  boundary.all = { type = "wall", odd = ["u"] }
  time = { end = "1/3", dt = "2*dx/3" })toml";

const std::string stencil_ring = R"toml(
  parameters = { nu = "dt/dx", mu = "dt/dx^2" }
  grid = { x = [0, 1], cells = 20 }
  equation = { type = "advection", velocity = [1] }
  exact.u = "sin(2*pi*(x - t))"
  boundary.all = "periodic"
  scheme = { name = "stencil", new = [1], old = [1] }
  time.end = 1)toml";

const std::string stencil_rod = R"toml(
  parameters.mu = "dt/dx^2"
  grid = { x = [0, 1], cells = 10 }
  equation.type = "heat"
  exact.u = "exp(-pi^2*t)*sin(pi*x)"
  boundary.all = "exact"
  scheme = { name = "stencil", new = [1], old = ["mu", "1 - 2*mu", "mu"] }
  time.end = 0.4)toml";

const Settings reflecting{R"(boundary.all={type = "characteristic", value = ["p", "-u"]})"};
const Settings swirling_plane{"grid.y=[0, 1]", R"(equation.velocity=["1 + y*t", "0.5 + x"])",
                              "exact.u=sin(2*x + y - 2*t)", "boundary.y_min=exact",
                              "boundary.y_max=outflow"};
const Settings sounding_plane{
    "grid.y=[0, 1]", R"(equation.fields=["p", "u", "v"])", "equation.source=[0, 0, 0]",
    "equation.matrix=[[[0, 1, 0], [1, 0, 0], [0, 0, 0]], [[0, 0, 1], [0, 0, 0], [1, 0, 0]]]",
    "exact.v=cos(x + 2*y - t)"};
const Settings stencil_leapfrog{R"(scheme.old=["nu", 0, "-nu"])", "scheme.older=[1]"};
const Settings stencil_downwind{R"(scheme.new=[0, "1 - nu", "nu"])"};

TEST(ImplicitTransport, AdvectionHasItsOrderWithANonlinearSourceAndMovingData) {
  const std::map<std::string, int> orders{
      {"implicit-upwind", 1}, {"implicit-central", 1}, {"crank-nicolson", 2}, {"box", 2}};
  const std::vector<Settings> problems{
      {},
      {R"(grid.x={range = [0, 1], map = "s*(2 + s)/3"})"},
      {R"(equation.velocity=["x - 0.4"])", "boundary.x_min=outflow"},
      {R"(equation.velocity=["0.4 - x"])", "boundary.x_max=exact"},
      {"grid.centering=cell"},
      swirling_plane};
  for (const auto& [name, order] : orders) {
    for (std::size_t n = 0; n < problems.size() - (name == "box" ? 2 : 0); ++n) {
      const int cells = n + 1 == problems.size() ? 16 : 64;
      EXPECT_NEAR(observed_order(driven_line, named(name) + problems[n], "u", cells), order, 0.25)
          << name << ", problem " << n;
    }
  }
}

TEST(ImplicitTransport, SystemsHaveSecondOrderAtEveryKindOfSide) {
  for (const std::string name : {"crank-nicolson", "box", "characteristics"}) {
    const Settings scheme = named(name);
    EXPECT_NEAR(observed_order(driven_pipe, scheme, "u", 64), 2, 0.2) << name;
    EXPECT_NEAR(observed_order(closed_pipe, scheme, "p", 32), 2, 0.2) << name;
    EXPECT_NEAR(observed_order(closed_pipe, scheme + reflecting, "p", 32), 2, 0.2) << name;
  }
  const Settings cells{"scheme.name=crank-nicolson", "grid.centering=cell"};
  EXPECT_NEAR(observed_order(driven_pipe, cells, "u", 64), 2, 0.2);
  EXPECT_NEAR(observed_order(closed_pipe, cells, "u", 32), 2, 0.2);
  EXPECT_NEAR(observed_order(closed_pipe, cells + reflecting, "u", 32), 2, 0.2);
  EXPECT_NEAR(observed_order(driven_pipe, named("crank-nicolson") + sounding_plane, "u", 16), 2,
              0.25);
}

TEST(ImplicitTransport, AModeIsMultipliedAsTheSymbolSaysAtAnyStep) {
  const double phase = 2 * std::numbers::pi * 3 / 20;
  const std::complex<double> i(0, 1);
  for (const double nu : {0.3, 7.0, 1000.0}) {
    const std::complex<double> central = i * nu * std::sin(phase);
    const std::complex<double> box = i * nu * std::tan(phase / 2);
    const std::map<std::string, std::complex<double>> factors{
        {"implicit-upwind", 1.0 / (1.0 + nu * (1.0 - std::exp(-i * phase)))},
        {"implicit-central", 1.0 / (1.0 + central)},
        {"crank-nicolson", (2.0 - central) / (2.0 + central)},
        {"box", (1.0 - box) / (1.0 + box)}};
    for (const auto& [name, factor] : factors) {
      const Evolution run =
          evolve(stencil_ring, {"scheme.name=" + name, "initial.u=cos(6*pi*x)", "time.end=1e6",
                                "time.steps=5", fmt::format("time.dt={}*dx", nu)});
      EXPECT_NEAR(run.at("u", {1, 0, 0}), (std::pow(factor, 5) * std::exp(i * phase)).real(), 1e-11)
          << name << " at " << nu;
    }
  }
}

TEST(ImplicitTransport, NoiseStaysBoundedBetweenSidesAtAnyStep) {
  const std::vector<Settings> sides{
      {}, reflecting, {R"(boundary.all={type = "characteristic", value = [0, 0]})"}};
  const std::vector<Settings> schemes{named("box"),
                                      named("implicit-central"),
                                      named("crank-nicolson"),
                                      {"scheme.name=crank-nicolson", "grid.centering=cell"}};
  for (const Settings& scheme : schemes) {
    for (const Settings& side : sides) {
      for (const char* step : {"time.dt=dx/2", "time.dt=10*dx", "time.dt=1000*dx"}) {
        const Evolution run = evolve(
            closed_pipe, scheme + side +
                             Settings{"initial.p=noise(1)", "initial.u=noise(2)*x*(1 - x)",
                                      "grid.cells=12", "time.end=1e6", "time.steps=200", step});
        EXPECT_LT(std::max(run.survey.maxima[0], -run.survey.minima[0]), 3)
            << scheme.back() << ", " << step;
      }
    }
  }
}

TEST(ImplicitTransport, TheSolversAgreeAndAFailureIsReported) {
  const Settings plane = named("crank-nicolson") + swirling_plane;
  EXPECT_LT(distance(evolve(driven_line, plane),
                     evolve(driven_line, plane + Settings{"solver.method=direct"})),
            1e-9);
  EXPECT_THAT(failure_of_run(driven_line, plane + Settings{"solver.max_iterations=1"}),
              AllOf(HasSubstr("status 3"), HasSubstr("did not converge")));
}

/// Riemann invariants with the speeds a + 2 and b − 2. From a = sin x the fast characteristics
/// cross at t = 1, at x = π + 2.
const std::string steepening_ring = R"toml(
  grid = { x = [0, "2*pi"], cells = 200 }
  equation = { type = "quasilinear", fields = ["u", "v"], matrix = [[["u + 2", 0], [0, "v - 2"]]] }
  initial = { u = "sin(x)", v = "0.2*cos(x)" }
  boundary.all = "periodic"
  scheme.name = "characteristics"
  time.end = 0.5)toml";

TEST(Characteristics, FollowASteepeningWaveAtSecondOrder) {
  const auto error = [](int cells) {
    const Evolution run = evolve(steepening_ring, {fmt::format("grid.cells={}", cells)});
    double sum = 0;
    for (int i = 0; i < cells; ++i) {
      const double u = run.at("u", {i, 0, 0});
      sum += std::abs(u - std::sin(2 * std::numbers::pi * i / cells - (u + 2) * 0.5));
    }
    return sum / cells;
  };
  EXPECT_NEAR(std::log2(error(100) / error(400)) / 2, 2, 0.15);
}

TEST(Characteristics, StopWhereTheyCross) {
  EXPECT_THAT(failure_of_run(steepening_ring, {"time.end=2"}),
              AllOf(HasSubstr("status 3"),
                    ContainsRegex(R"(cross near x = 5\.1[0-9]*, t = (0\.99|1\.0[0-2]))")));
}

TEST(Characteristics, DoNotDependOnTheSteps) {
  EXPECT_EQ(evolve(steepening_ring, {"time.dt=0.5"}).fields,
            evolve(steepening_ring, {"time.dt=0.0625"}).fields);
}

TEST(OwnStencil, GivesTheTextbooksValuesForHeat) {
  // Lu, Gu and Chen (1988), table 4.2.
  EXPECT_NEAR(evolve(stencil_rod, {"time.dt=0.0025"}).at("u", {4, 0, 0}), 0.0180544, 2e-7);
  const Settings crank_nicolson{R"(scheme.new=["-mu/2", "1 + mu", "-mu/2"])",
                                R"(scheme.old=["mu/2", "1 - mu", "mu/2"])", "time.dt=0.04"};
  EXPECT_NEAR(evolve(stencil_rod, crank_nicolson).at("u", {4, 0, 0}), 0.0180093, 2e-7);
}

TEST(OwnStencil, HasTheOrderOfItsCoefficients) {
  const Settings du_fort_frankel{R"(scheme.new=["1 + 2*mu"])", R"(scheme.old=["2*mu", 0, "2*mu"])",
                                 R"(scheme.older=["1 - 2*mu"])", "time.dt=dx^2"};
  const Settings beam_warming{
      R"toml(scheme.old=["nu*(nu - 1)/2", "nu*(2 - nu)", "(1 - nu)*(2 - nu)/2", 0, 0])toml",
      R"(boundary={x_min = "exact", x_max = "outflow"})"};
  EXPECT_NEAR(
      observed_order(stencil_rod, du_fort_frankel + Settings{"exact.u=exp(x + t)"}, "u", 10), 2,
      0.15);
  EXPECT_NEAR(observed_order(stencil_ring, beam_warming, "u", 80), 2, 0.15);
  EXPECT_NEAR(
      observed_order(stencil_ring, stencil_leapfrog + Settings{"output.every=0.37"}, "u", 80), 2,
      0.15);
  EXPECT_NEAR(observed_order(stencil_ring, stencil_downwind + Settings{"time.dt=2*dx"}, "u", 200),
              1, 0.1);
}

TEST(OwnStencil, FindsItsStableStepsFromItsSymbol) {
  const auto limit = [](const std::string& text, const Settings& settings) {
    return evolve(text, settings + Settings{"time.steps=0"}).survey.step_limit;
  };
  EXPECT_NEAR(limit(stencil_rod, {}), 0.005, 1e-14);
  EXPECT_NEAR(limit(stencil_ring, stencil_leapfrog), 0.05, 1e-14);
  EXPECT_EQ(limit(stencil_ring, stencil_downwind + Settings{"time.dt=dx"}), HUGE_VAL);

  const Settings richardson{R"(scheme.old=["2*mu", "-4*mu", "2*mu"])", "scheme.older=[1]"};
  EXPECT_THAT(failure_of_run(stencil_rod, richardson), HasSubstr("at any step"));
  const std::vector<std::pair<Settings, std::string>> refusals{
      {stencil_leapfrog + Settings{"time.dt=1.01*dx"}, "the limit is 0.05"},
      {stencil_downwind + Settings{"time.dt=0.9*dx"}, "at least 0.05"},
      {{R"(scheme.old=[0, "1 + nu", "-nu"])", "time.dt=dx/2"}, "at any step"},
      {{R"(scheme.old=["nu/2", 1, "-nu/2"])", "time.dt=dx/2"}, "at any step"}};
  for (const auto& [settings, reason] : refusals) {
    EXPECT_THAT(failure_of_run(stencil_ring, settings),
                AllOf(HasSubstr("status 2"), HasSubstr(reason)));
    const Settings allowed{"time.allow_unstable=true", "initial.u=noise()", "time.end=10"};
    EXPECT_GT(evolve(stencil_ring, settings + allowed).survey.maxima[0], 100);
  }
}

TEST(OwnStencil, RefusesWhatItCannotRunAndWarnsOfAnotherEquation) {
  const std::vector<std::pair<std::string, std::string>> refusals{
      {"scheme.old=[1, 0]", "odd number"},
      {"scheme.new=[0]", "all zero"},
      {R"(scheme.old=["x"])", "may depend only on dt"},
      {R"toml(scheme.old=["log(-dt)"])toml", "not finite"},
      {"equation.source=1", "without a source"},
      {"equation.diffusivity=1 + x", "constant coefficients"},
      {"boundary.all=neumann", "periodic or Dirichlet"},
      {"grid.y=[0, 1]", "in 1D"},
      {"scheme.convection=upwind", "no effect"}};
  for (const auto& [setting, reason] : refusals) {
    EXPECT_THAT(failure_of_run(stencil_rod, {setting}),
                AllOf(HasSubstr("status 2"), HasSubstr(reason)));
  }
  EXPECT_THAT(evolve(stencil_rod).warnings, testing::IsEmpty());
  EXPECT_THAT(evolve(stencil_rod, {"equation.diffusivity=2"}).warnings,
              testing::ElementsAre(HasSubstr("misses the equation")));
}

TEST(ImplicitTransportOnRanks, TheRanksDoNotChangeTheAnswer) {
  struct Trial {
    std::string text;
    Settings settings;
    double tolerance;
  };
  const Settings solid{"grid.z=[0, 1]", R"(equation.velocity=[1, "1 + x", -1])", "grid.cells=6",
                       "boundary.z=periodic", "scheme.name=implicit-upwind"};
  const std::vector<Trial> trials{
      {driven_line, swirling_plane + solid, 1e-9},
      {driven_pipe, sounding_plane + Settings{"scheme.name=crank-nicolson", "grid.cells=8"}, 1e-9},
      {driven_pipe, named("box"), 1e-12},
      {driven_pipe, named("characteristics"), 0},
      {stencil_ring, stencil_leapfrog, 0},
      {stencil_ring, stencil_downwind + Settings{"time.dt=2*dx"}, 1e-12}};
  on_ranks(4, [&](const Communicator& ranks) {
    for (const Trial& trial : trials) {
      const Evolution shared = evolve(trial.text, trial.settings, ranks);
      if (ranks.rank() > 0) continue;
      EXPECT_LE(distance(shared, evolve(trial.text, trial.settings)), trial.tolerance)
          << trial.settings.back();
    }
  });
}

}  // namespace
}  // namespace courant::test::implicit_test
