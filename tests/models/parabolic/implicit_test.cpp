#include <gmock/gmock.h>

#include "models/comparisons.hpp"

namespace courant::test::implicit_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string sine = R"toml(
grid = { x = [0, 1], cells = 10 }
equation.type = "heat"
exact.u = "exp(-pi^2*t)*sin(pi*x)"
boundary.all = 0
time.end = 0.4
)toml";

/// A parabola in x, so that with constant coefficients all the error is the time scheme's.
const std::string driven = R"toml(
grid = { x = [0, 1], cells = 20 }
equation = { type = "heat", manufactured = true }
exact.u = "2 + (1 + x^2)*sin(3*t + 0.3)/2"
boundary.all = "exact"
time.end = 0.5
)toml";

const std::string insulated = R"toml(
grid = { x = [0, 1], cells = 20 }
equation.type = "heat"
initial.u = "if(x < 0.33, 1, 0)"
boundary.all = "neumann"
time.end = 0.05
)toml";

/// Barenblatt's solution of u_t = (u²)_xx.
const std::string porous = R"toml(
grid = { x = [-3, 3], cells = 60 }
equation = { type = "heat", diffusivity = "2*u" }
exact.u = "max(0, 0.2 - x^2/12/(t + 1)^(2/3))/(t + 1)^(1/3)"
boundary.all = "neumann"
time.end = 2
)toml";

double order(const std::string& text, const Settings& settings, int cells = 40) {
  return observed_order(text, Settings{"time.dt=dx/2"} + settings, "u", cells);
}

TEST(Theta, GivesTheTableOfLuGuAndChen) {
  const std::vector<std::array<double, 3>> table{
      {0.25, 0.0198705, 0.0189519}, {0.5, 0.0207988, 0.0189407}, {1, 0.0226935, 0.0188963},
      {2, 0.0266211, 0.0187186},    {4, 0.0349321, 0.0180093},   {8, 0.0527634, 0.0152002},
  };
  for (const auto& [mu, backward, centred] : table) {
    const Settings step{fmt::format("time.dt={}*dx^2", mu)};
    const auto value = [&](const Settings& scheme) {
      return evolve(sine, step + scheme).at("u", {4, 0, 0});
    };
    EXPECT_NEAR(value({"scheme.name=implicit"}), backward, 2e-7);
    EXPECT_NEAR(value({"scheme.name=crank-nicolson"}), centred, 2e-7);
  }
}

TEST(Theta, GivesTheTwoStepsOfLuGuAndChen) {
  const std::map<double, double> table{{0, 0.4871}, {0.5, 0.5239}, {1, 0.5543}};
  for (const auto& [theta, expected] : table) {
    const Evolution run =
        evolve(sine, {"grid.cells=3", "time.dt=1/36", "time.end=1/18", "scheme.name=theta",
                      fmt::format("scheme.theta={}", theta)});
    EXPECT_NEAR(run.at("u", {1, 0, 0}), expected, 1e-4);
  }
}

TEST(Theta, IsStableUpToItsLimit) {
  const Settings shortest_wave{"boundary.all=periodic", "initial.u=cos(10*pi*x)", "time.end=2",
                               "scheme.name=theta", "scheme.theta=0.25"};
  const Settings beyond = shortest_wave + Settings{"time.dt=1.05*dx^2"};
  EXPECT_LT(evolve(sine, shortest_wave + Settings{"time.dt=dx^2"}).survey.maxima[0], 1 + 1e-9);
  EXPECT_THAT(failure_of_run(sine, beyond), HasSubstr("unstable"));
  EXPECT_GT(evolve(sine, beyond + Settings{"time.allow_unstable=true"}).survey.maxima[0], 100);
}

TEST(ImplicitSchemes, HaveTheirOrderWithSourceAndMovingData) {
  const std::vector<std::pair<Settings, double>> orders{
      {{"scheme.name=tr-bdf2"}, 2},
      {{"scheme.name=implicit"}, 1},
      {{"scheme.name=crank-nicolson"}, 2},
      {{"scheme.name=three-level", "scheme.theta=1"}, 1},
      {{"scheme.name=three-level", "scheme.theta=0.5"}, 2},
      {{"scheme.name=bdf2"}, 2},
      {{"scheme.name=lees"}, 2},
  };
  for (const auto& [scheme, expected] : orders) {
    SCOPED_TRACE(testing::PrintToString(scheme));
    EXPECT_NEAR(order(driven, scheme, 320), expected, 0.15);
    const Settings nonlinear{"equation.diffusivity=u", "equation.capacity=1 + u^2"};
    EXPECT_NEAR(order(driven, scheme + nonlinear), expected, 0.15);
    EXPECT_GT(order(driven, scheme + Settings{"output.every=0.1337"}), expected - 0.25);
  }
}

TEST(ThreeLevel, ReachesFourthOrder) {
  for (const double mu : {1.0, 0.1}) {
    const Settings scheme{"scheme.name=three-level", "scheme.theta=fourth-order", "time.end=0.1",
                          fmt::format("time.dt={}*dx^2", mu)};
    EXPECT_NEAR(order(sine, scheme, 20), 4, 0.15);
    const Settings forced{"exact.u=sin(3*x + 2*t)", "equation.capacity=2",
                          "equation.diffusivity=3"};
    EXPECT_NEAR(order(driven, scheme + forced, 20), 4, 0.15);
    EXPECT_THAT(failure_of_run(insulated, scheme), HasSubstr("Dirichlet nodes"));
  }
}

TEST(Linearized, KeepsTheOrderWithOneSolveAStep) {
  const std::string wave = R"toml(
    grid = { x = [0, 1], cells = 20 }
    equation = { type = "heat", diffusivity = "5*u^4" }
    exact.u = "(0.8*(t - x + 2))^0.25"
    boundary.all = "exact"
    time.end = 0.5
  )toml";
  const Settings richtmyer{"scheme.name=crank-nicolson", "solver.nonlinear=linearized"};
  EXPECT_NEAR(order(wave, richtmyer), 2, 0.15);
  EXPECT_NEAR(order(wave, {"scheme.name=implicit", "solver.nonlinear=linearized"}, 320), 1, 0.15);
  EXPECT_NEAR(order(wave, {"scheme.name=crank-nicolson", "solver.nonlinear=lagged"}), 1, 0.15);
  const Evolution run = evolve(wave, richtmyer + Settings{"time.dt=0.05"});
  EXPECT_EQ(run.solver.iterations, run.steps);
}

TEST(Implicit, KeepsTheBoundsOfItsDataAtAnyStep) {
  for (const int mu : {10, 1000}) {
    const Settings long_step{"time.steps=1", "time.end=100", "boundary.all=0",
                             fmt::format("time.dt={}*dx^2", mu)};
    const Survey backward = evolve(insulated, long_step + Settings{"scheme.name=implicit"}).survey;
    EXPECT_GE(backward.minima[0], 0);
    EXPECT_LE(backward.maxima[0], 1);
    EXPECT_LT(
        evolve(insulated, long_step + Settings{"scheme.name=crank-nicolson"}).survey.minima[0], 0);
  }
}

TEST(TrBdf2, HasAnErrorThatFollowsItsTolerance) {
  // An error per step of order 3 gives a whole error like the tolerance to the power 2/3.
  const Settings slow{"equation.diffusivity=0.01", "time.end=2"};
  const double loose = largest_error(driven, slow + Settings{"time.tolerance=1e-4"});
  const double tight = largest_error(driven, slow + Settings{"time.tolerance=1e-7"});
  EXPECT_LT(loose, 1e-2);
  EXPECT_NEAR(std::log10(loose / tight), 2, 0.5);
}

TEST(TrBdf2, StartsFromZeroOrAJumpAndFindsASteadyState) {
  const Evolution cubic = evolve(driven, {"exact.u=t^3*(1 + x^2)"});
  EXPECT_LT(cubic.errors.at("u").linf, 1e-4);
  EXPECT_LT(cubic.steps, 500);

  const Evolution steady = evolve(R"toml(
    grid = { x = [0, 1], cells = 100 }
    equation.type = "heat"
    initial.u = 0
    exact.u = "x"
    boundary.all = "exact"
    time.steady = 1e-9
  )toml");
  EXPECT_LT(steady.errors.at("u").linf, 1e-9);
  EXPECT_LT(steady.steps, 300);
}

TEST(ImplicitStage, LosesNoHeatAtALooseTolerance) {
  for (const std::string diffusivity : {"1 + x*y", "1 + u^2"}) {
    const Evolution run =
        evolve(insulated, {"grid.y=[0, 1]", "grid.cells=32", "time.dt=0.01", "solver.method=sor",
                           "solver.tolerance=1e-3", "equation.diffusivity=" + diffusivity});
    EXPECT_NEAR(run.survey.totals[0], run.initial_totals[0], 1e-13);
  }
}

TEST(ImplicitStage, SpreadsAPorousMediumFromCompactSupport) {
  for (const Settings& settings :
       {Settings{}, Settings{"scheme.name=implicit", "time.dt=0.05"},
        Settings{"scheme.name=bdf2", "time.dt=0.1", "grid.y=[0, 1]", "grid.cells=[60, 6]"}}) {
    const Evolution run = evolve(porous, settings);
    EXPECT_LT(run.errors.at("u").l1, 1e-3);
    EXPECT_EQ(run.survey.minima[0], 0);
    EXPECT_NEAR(run.survey.totals[0], run.initial_totals[0], 1e-12);
  }
}

TEST(FailedStep, IsTakenInPartsUntilTheSolutionBlowsUp) {
  // u − 1 = Δt u² has no solution for Δt > 1/4.
  const Settings square{"initial.u=1", "equation.source=u^2", "grid.cells=4"};
  const Evolution run =
      evolve(insulated, square + Settings{"scheme.name=implicit", "time.dt=0.3", "time.end=0.3"});
  ASSERT_EQ(run.warnings.size(), 1);
  EXPECT_THAT(run.warnings[0], HasSubstr("in parts"));
  const auto half_step = [](double u) { return (1 - std::sqrt(1 - 0.6 * u)) / 0.3; };
  EXPECT_NEAR(run.survey.maxima[0], half_step(half_step(1)), 1e-8);

  for (const Settings& steps : {Settings{}, Settings{"time.dt=0.1"}}) {
    EXPECT_THAT(failure_of_run(insulated, square + steps + Settings{"time.end=2"}),
                AllOf(HasSubstr("status 3"), HasSubstr("blowing up")));
  }
}

TEST(FailedStep, NamesADiffusivityThatTurnsNegative) {
  const Settings rising{"initial.u=0", "equation.source=1", "equation.diffusivity=1 - u",
                        "time.dt=0.3", "time.end=2"};
  EXPECT_THAT(failure_of_run(insulated, rising),
              AllOf(HasSubstr("status 3"), HasSubstr("equation.diffusivity")));
}

}  // namespace
}  // namespace courant::test::implicit_test
