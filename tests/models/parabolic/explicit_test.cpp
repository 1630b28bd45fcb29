// The explicit schemes, their limits and their start. Tables are from Lu, Gu and Chen (1988).
#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

#include "support/solve.hpp"

namespace courant::test::explicit_test {
namespace {

using std::numbers::pi;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string rod = R"toml(
grid = { x = [0, 1], cells = 10 }
equation.type = "heat"
initial.u = "sin(pi*x)"
boundary.all = 0
scheme.name = "explicit"
)toml";

const std::string manufactured = R"toml(
grid = { x = [0, 1], cells = 16 }
equation = { type = "heat", manufactured = true, diffusivity = "0.1 + x/10", velocity = ["1 + t"] }
exact.u = "2 + sin(2*x + 3*t)"
boundary.all = "exact"
time = { end = 0.25, dt = "dx^2" }
)toml";

const Settings square{"grid.y=[0,1]"};
const Settings cube = square + Settings{"grid.z=[0,1]"};
/// Holds every mode of the grid.
const std::string rough = "initial.u=sin(1000*x^2 + 1)";
const std::string rough_square = "initial.u=sin(1000*x^2 + 777*x*y + 555*y^2)";

std::string set(const std::string& key, double value) { return fmt::format("{}={}", key, value); }
std::string named(const std::string& scheme) { return "scheme.name=" + scheme; }

double value_at(Index node, const Settings& settings) {
  return evolve(rod, settings).at("u", {node, 0, 0});
}

double limit_of(const Settings& settings) {
  return evolve(rod, settings + Settings{"time.steps=0", "time.dt=1e-9"}).survey.step_limit;
}

double size_after(int steps, double dt, const Settings& settings) {
  const Survey survey =
      evolve(rod, settings + Settings{set("time.steps", steps), set("time.dt", dt),
                                      "time.allow_unstable=true"})
          .survey;
  return std::max(survey.maxima[0], -survey.minima[0]);
}

TEST(Explicit, MatchesTheTablesForASine) {
  const Evolution run = evolve(rod, {"time.end=0.4", "time.dt=0.0025"});
  const std::array table{0.00586624, 0.0111582, 0.0153580, 0.0180544, 0.0189835};
  for (Index n = 0; n < 5; ++n) EXPECT_NEAR(run.at("u", {n + 1, 0, 0}), table[n], 2e-7);
  EXPECT_NEAR(value_at(4, {"time.end=0.4", "time.dt=0.005"}), 0.0171677, 2e-7);
  EXPECT_NEAR(value_at(5, {"initial.u=sin(9*pi*x)", "time.steps=1", "time.dt=0.01",
                           "time.allow_unstable=true"}),
              -2.902113, 1e-6);
}

TEST(Explicit, MatchesTheTableForRobinEnds) {
  const std::array times{0.005, 0.05, 0.1, 0.25, 0.5, 1.0};
  const std::array one_sided{0.9943, 0.8912, 0.8102, 0.6142, 0.3873, 0.1540};
  const std::array ghost_point{1.0000, 0.9126, 0.8345, 0.6452, 0.4205, 0.1786};
  const Settings robin{"initial.u=1",
                       R"(boundary.all={ type = "robin", coefficient = 1, value = 0 })"};
  for (std::size_t n = 0; n < times.size(); ++n) {
    const Settings until = robin + Settings{"time.dt=0.0025", set("time.end", times[n])};
    EXPECT_NEAR(value_at(2, until), ghost_point[n], 1e-4);
    EXPECT_NEAR(value_at(2, until + Settings{"scheme.boundary_order=1"}), one_sided[n], 1e-4);
  }
  EXPECT_NEAR(limit_of(robin), 0.01 / 2.1, 1e-15);
}

TEST(Explicit, MatchesTheExerciseOfTwoSteps) {
  const Settings two{"grid.cells=3", "time.dt=1/36", "time.steps=2"};
  EXPECT_NEAR(value_at(1, two), 0.4871, 1e-4);
  EXPECT_NEAR(value_at(1, two + Settings{named("du-fort-frankel"), "scheme.start=explicit"}),
              0.5052, 1e-4);
}

// 70 rows make three strips of the sweep.
TEST(Explicit, DampsAModeByItsFactorAndSurveysTheResult) {
  const Evolution run =
      evolve(rod, cube + Settings{"grid.cells=[20,70,6]", "boundary.all=1", "time.dt=5e-5",
                                  "time.steps=9", "initial.u=1 + sin(pi*x)*sin(pi*y)*sin(pi*z)"});
  double factor = 1;
  double integral = 1;
  for (const double cells : {20, 70, 6}) {
    factor -= 5e-5 * std::pow(2 * cells * std::sin(pi / (2 * cells)), 2);
    integral /= cells * std::tan(pi / (2 * cells));
  }
  const double height = std::pow(factor, 9);
  const auto wave = [](Index i, double cells) {
    return std::sin(pi * static_cast<double>(i) / cells);
  };
  for_each_point(run.box(), [&](const Index3& p) {
    ASSERT_NEAR(run.at("u", p), 1 + height * wave(p[0], 20) * wave(p[1], 70) * wave(p[2], 6),
                1e-14);
  });
  EXPECT_EQ(run.survey.minima[0], 1);
  EXPECT_NEAR(run.survey.maxima[0], 1 + height, 1e-14);
  EXPECT_NEAR(run.survey.totals[0], 1 + height * integral, 1e-13);
}

TEST(Explicit, KeepsTheMaximumPrincipleAtItsLimit) {
  for (const std::string velocity : {"[0,0]", "[300,-50]"}) {
    const Survey survey =
        evolve(rod, square + Settings{"initial.u=if(abs(x - y) < 0.15, 1, 0)", "time.cfl=1",
                                      "time.steps=3", "equation.velocity=" + velocity})
            .survey;
    EXPECT_GE(survey.minima[0], -1e-15);
    EXPECT_LE(survey.maxima[0], 1 + 1e-15);
  }
}

TEST(StepLimit, IsThatOfTheory) {
  for (const std::string centering : {"grid.centering=node", "grid.centering=cell"}) {
    EXPECT_NEAR(limit_of({centering}), 0.01 / 2, 1e-16);
    EXPECT_NEAR(limit_of(square + Settings{centering, "equation.capacity=3"}), 0.03 / 4, 1e-16);
    EXPECT_NEAR(limit_of(cube + Settings{centering, "equation.diffusivity=2"}), 0.01 / 12, 1e-16);
  }
  EXPECT_NEAR(limit_of({"equation.source=-1000*u"}), 2.0 / 1400, 1e-16);
  EXPECT_NEAR(limit_of({"equation.velocity=[100]", "scheme.convection=central"}), 2e-4, 1e-16);
  EXPECT_NEAR(limit_of({"equation.velocity=[100]", "scheme.convection=upwind"}), 1.0 / 1200, 1e-16);
  EXPECT_NEAR(limit_of({"equation.velocity=[100]", named("saulyev")}), 1e-3, 1e-16);
  EXPECT_TRUE(std::isinf(limit_of({named("hopscotch")})));
}

TEST(StepLimit, FollowsANonlinearSolution) {
  const Evolution run = evolve(rod, {"equation.diffusivity=u", "boundary.all=periodic",
                                     "time.end=2", "initial.u=2 + sin(2*pi*x)"});
  EXPECT_NEAR(run.survey.step_limit, 0.01 / (2 * 2), 1e-9);
}

TEST(StepLimit, PartsDecayFromGrowth) {
  const Settings ring{"grid.cells=40", "boundary.all=periodic", rough};
  const Settings flow = ring + Settings{"equation.velocity=[200]", "scheme.convection=central"};
  const Settings torus = flow + square + Settings{"equation.velocity=[200,0]", rough_square};
  for (const Settings& settings :
       {ring, flow, ring + Settings{"equation.velocity=[200]"},
        ring + Settings{"equation.source=-5000*u"},
        flow + Settings{"scheme.convection=modified-central"}, ring + Settings{named("maccormack")},
        flow + Settings{named("du-fort-frankel")}, torus + Settings{named("du-fort-frankel")},
        flow + Settings{named("hopscotch")}}) {
    SCOPED_TRACE(testing::PrintToString(settings));
    const double limit = limit_of(settings);
    EXPECT_LT(size_after(1000, limit, settings), 3);
    const int steps = settings == flow ? 3000 : 1000;  // only its longest waves grow, and slowly
    EXPECT_GT(size_after(steps, 1.15 * limit, settings), 30);
  }
  for (const std::string scheme : {"maccormack", "saulyev"}) {
    const Settings settings = torus + Settings{named(scheme), "equation.velocity=[9000,-9000]"};
    EXPECT_LT(size_after(300, limit_of(settings), settings), 3) << scheme;
  }
}

TEST(ExplicitSchemes, ConvergeWithASourceAndMovingData) {
  for (const std::string scheme :
       {"explicit", "maccormack", "du-fort-frankel", "hopscotch", "saulyev"}) {
    for (const Settings& terms :
         {Settings{}, Settings{"equation.flux=[\"u^2/8\"]", "equation.diffusivity=u/10"}}) {
      EXPECT_NEAR(observed_order(manufactured, terms + Settings{named(scheme)}, "u", 32), 2, 0.15)
          << scheme << terms.size();
    }
  }
}

TEST(ExplicitSchemes, HaveTheirOrderInTime) {
  for (const std::string scheme :
       {"explicit", "maccormack", "du-fort-frankel", "hopscotch", "saulyev"}) {
    const auto at = [&](int steps) {
      Settings settings{named(scheme), set("time.dt", 0.25 / steps)};
      // One-sided differences leave an error in Δt h², which is of first order on a fixed grid.
      if (scheme == "maccormack") settings.emplace_back("equation.velocity=[0]");
      return evolve(manufactured, settings).at("u", {9, 0, 0});
    };
    EXPECT_NEAR(std::log2((at(128) - at(256)) / (at(256) - at(512))), scheme == "explicit" ? 1 : 2,
                0.15)
        << scheme;
  }
}

TEST(ExplicitSchemes, SomeAreStableAtAnyStepAndWarnOfTheError) {
  for (const std::string scheme : {"du-fort-frankel", "hopscotch", "saulyev"}) {
    const Settings settings{named(scheme), "grid.cells=40"};
    EXPECT_LT(size_after(20000, 0.01, settings + Settings{rough, "equation.diffusivity=1 + x"}),
              1e-6);
    const auto run = [&](double dt) {
      return evolve(rod, settings + Settings{set("time.dt", dt), "time.end=0.4"});
    };
    EXPECT_THAT(run(1e-3).warnings, ElementsAre(testing::ContainsRegex("dt = 0.0007[89] or less")))
        << scheme;
    const Evolution fair = run(0.4 / 512);
    EXPECT_THAT(fair.warnings, ElementsAre());
    const double rate = -std::log(fair.at("u", {20, 0, 0})) / 0.4;
    EXPECT_NEAR(std::abs(rate / (pi * pi) - 1), 0.01, 0.002) << scheme;
  }
}

TEST(Saulyev, AlternatesItsSweeps) {
  const double r = 0.8;
  std::array<double, 11> u{};
  for (int j = 1; j < 10; ++j) u[j] = std::sin(pi * j / 10);
  const auto relax = [&](int j) { u[j] = ((1 - r) * u[j] + r * (u[j - 1] + u[j + 1])) / (1 + r); };
  for (int j = 1; j < 10; ++j) relax(j);
  for (int j = 9; j > 0; --j) relax(j);
  const Evolution run = evolve(rod, {named("saulyev"), "time.dt=0.008", "time.steps=2"});
  EXPECT_THAT(run.fields.at("u"), testing::Pointwise(testing::DoubleNear(1e-14), u));
}

// For linear convection it is Lax and Wendroff's scheme, which at CFL 1 is exact.
TEST(MacCormack, DifferencesConvectionToOneSide) {
  for (const std::string term : {"equation.velocity=[1]", "equation.flux=[\"u\"]"}) {
    EXPECT_NEAR(value_at(4, {named("maccormack"), term, "scheme.convection=central", "time.cfl=1",
                             "equation.diffusivity=1e-14", "boundary.all=periodic", "time.steps=3",
                             "initial.u=sin(2*pi*x)"}),
                std::sin(0.2 * pi), 1e-10);
  }
}

TEST(Richardson, IsRefusedOrGrows) {
  const Settings settings{named("richardson"), rough};
  EXPECT_THAT(failure_of([&] {
                evolve(rod, settings + Settings{"time.dt=1e-4", "time.steps=1"});
              }),
              HasSubstr("unstable at any step"));
  EXPECT_GT(size_after(1000, 1e-4, settings), 1e3);
}

TEST(Hopscotch, RefusesAnOddRing) {
  EXPECT_THAT(failure_of([] {
                limit_of({named("hopscotch"), "boundary.all=periodic", "grid.cells=9"});
              }),
              HasSubstr("odd number of cells"));
}

TEST(AccurateStart, FollowsTheDecayOfAMode) {
  const auto error = [](int cells, double dt) {
    const double rate = std::pow(2 * cells * std::sin(pi / (2 * cells)), 2);
    return value_at(cells / 2, {named("du-fort-frankel"), set("grid.cells", cells),
                                set("time.dt", dt), "time.steps=1"}) -
           std::exp(-rate * dt);
  };
  EXPECT_NEAR(error(4, 0.03), 0, 1e-9);
  EXPECT_NEAR(error(400, 0.02), 0, 1e-5);  // by implicit steps
}

}  // namespace
}  // namespace courant::test::explicit_test
