#include <gmock/gmock.h>

#include <numbers>

#include "models/comparisons.hpp"

namespace courant::test::compact_test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;

const std::string moving = R"toml(
grid = { x = [0, 1], cells = 8 }
equation = { type = "convection-diffusion", manufactured = true }
exact.u = "2 + sin(2*x + 3*t + 0.3)"
boundary.all = "exact"
time = { end = 0.25, dt = "dx/4" }
)toml";

const std::string sine = R"toml(
grid = { x = [0, 1], cells = 10 }
equation.type = "convection-diffusion"
exact.u = "exp(-pi^2*t)*sin(pi*x)"
boundary.all = 0
time = { steps = 10, dt = "dx^2" }
)toml";

const Settings in_2d{"grid.y=[0, 0.8]", "exact.u=2 + sin(2*x + 3*t + 0.3)*cos(y - t + x/2)"};
const Settings in_3d{"grid.y=[0, 0.8]", "grid.z=[0, 1.1]",
                     "exact.u=2 + sin(2*x + 3*t + 0.3)*cos(y - t + x/2)*exp(z/2)"};
const Settings slope_ends{R"(boundary.x_min={type="neumann", value="exact"})",
                          R"(boundary.x_max={type="robin", coefficient="2 + t", value="exact"})"};
const Settings periodic{"boundary.all=periodic", "exact.u=2 + sin(2*pi*x + 3*t)"};

TEST(Compact, DouglasHasFourthOrderAndSixthAtOneStep) {
  const Settings douglas{"scheme.name=douglas", "time.dt=dx^2"};
  for (const Settings& ends : {Settings{}, slope_ends, periodic}) {
    SCOPED_TRACE(testing::PrintToString(ends));
    EXPECT_THAT(order_in_norm(moving, douglas + ends, 16), DoubleNear(4, 0.1));
  }
  const Settings best{"time.dt=dx^2/sqrt(20)", "time.end=0.5/sqrt(20)", "time.steps=1000"};
  EXPECT_THAT(order_in_norm(sine, douglas + best, 10), DoubleNear(6, 0.05));
}

TEST(Compact, DouglasDampsASineAsItsThetaSchemeDoes) {
  for (const double mu : {0.1, 1.0, 4.0}) {
    const double theta = 0.5 - 1 / (12 * mu);
    const double z = 4 * mu * std::pow(std::sin(std::numbers::pi / 20), 2);
    const Evolution run = evolve(sine, {"scheme.name=douglas", fmt::format("time.dt={}*dx^2", mu)});
    EXPECT_THAT(run.at("u", {5, 0, 0}),
                DoubleNear(std::pow((1 - (1 - theta) * z) / (1 + theta * z), 10), 1e-13));
  }
}

TEST(Compact, HermiteHasFourthOrderInSpaceAndSecondInTime) {
  const Settings hermite{"scheme.name=hermite", "time.dt=dx^2", "equation.diffusivity=0.7",
                         "equation.capacity=1 + x^2 + t"};
  const Settings slope_sides =
      slope_ends + Settings{R"(boundary.y_min={type="robin", coefficient=1.5, value="exact"})"};
  const Settings brief{"time.end=0.0625"};
  EXPECT_THAT(order_in_norm(moving, hermite, 16), DoubleNear(4, 0.1));
  EXPECT_THAT(order_in_norm(moving, hermite + slope_ends, 16), DoubleNear(4, 0.1));
  EXPECT_THAT(order_in_norm(moving, hermite + Settings{"time.dt=dx/4"}, 32), DoubleNear(2, 0.1));
  for (const Settings& sides : {Settings{}, slope_sides}) {
    SCOPED_TRACE(testing::PrintToString(sides));
    EXPECT_THAT(order_in_norm(moving, hermite + brief + in_2d + sides, 8), DoubleNear(4, 0.15));
    EXPECT_THAT(order_in_norm(moving, hermite + brief + in_3d + sides, 4), DoubleNear(4, 0.3));
  }
}

TEST(Compact, TheBoxHasSecondOrder) {
  const Settings box{"scheme.name=keller-box", "equation.diffusivity=2 + sin(2*pi*x + t)",
                     "equation.capacity=2 + cos(2*pi*x - t)", "equation.velocity=[\"1 + t\"]"};
  const Settings stretched{R"(grid.x={range=[0, 1], map="(s + s^2)/2"})"};
  for (const Settings& variant :
       {Settings{}, slope_ends, periodic, stretched, stretched + slope_ends}) {
    SCOPED_TRACE(testing::PrintToString(variant));
    EXPECT_THAT(order_in_norm(moving, box + variant, 32), DoubleNear(2, 0.1));
  }
}

TEST(Compact, TheBoxDampsASineByItsOwnFactorAndCrossesAJump) {
  const double z = 2 * std::pow(std::tan(std::numbers::pi / 20), 2);
  EXPECT_THAT(evolve(sine, {"scheme.name=keller-box"}).at("u", {5, 0, 0}),
              DoubleNear(std::pow((1 - z) / (1 + z), 10), 1e-13));
  const Settings layers{"scheme.name=keller-box", "equation.diffusivity=if(x < 0.5, 1, 4)",
                        "exact.u=exp(-9*t)*if(x < 0.5, sin(3*x - 1.5), sin(1.5*x - 0.75)/2)",
                        "equation.manufactured=false"};
  EXPECT_THAT(order_in_norm(moving, layers, 32), DoubleNear(2, 0.1));
}

TEST(Compact, ThePredictorCorrectorHasSecondOrderWhenNonlinear) {
  const Settings nonlinear{"scheme.name=predictor-corrector", "equation.diffusivity=1 + u^2/4",
                           "equation.capacity=1 + u/2", "equation.source=-u^2"};
  for (const Settings& variant :
       {Settings{}, slope_ends, Settings{"equation.source=-u*u_x + u_x^2"},
        Settings{R"(equation.flux=["u^2/2"])"}}) {
    SCOPED_TRACE(testing::PrintToString(variant));
    EXPECT_THAT(order_in_norm(moving, nonlinear + variant, 64), DoubleNear(2, 0.1));
  }
  EXPECT_THAT(order_in_norm(moving, nonlinear + in_2d, 12), DoubleNear(2, 0.2));
  EXPECT_THAT(order_in_norm(moving, nonlinear + in_3d + Settings{"time.end=0.125"}, 6),
              DoubleNear(2, 0.3));
}

TEST(Compact, RoughDataStayBoundedAtHugeSteps) {
  for (const char* scheme : {"douglas", "hermite", "keller-box", "predictor-corrector"}) {
    const std::string name = scheme;
    Settings rough{"scheme.name=" + name, "initial.u=noise(1)", "time.dt=1e4", "time.steps=51",
                   R"(boundary.x_max={type="robin", coefficient=30})"};
    if (name == "hermite") rough.emplace_back("grid.y=[0, 1]");
    if (name == "predictor-corrector") rough.emplace_back("equation.diffusivity=1 + u^2");
    SCOPED_TRACE(testing::PrintToString(name));
    // The exact solution has long been zero, so the error is the size of u, which starts below 1.
    EXPECT_LT(evolve(sine, rough).errors["u"].l2, 1);
  }
}

TEST(Compact, WhatWouldLoseTheOrderIsRefused) {
  const auto refusal = [](const std::string& name, const std::string& setting) {
    return failure_of_run(sine, {"scheme.name=" + name, setting});
  };
  EXPECT_THAT(refusal("hermite", R"(grid.x={range=[0, 1], map="s^2"})"),
              HasSubstr("needs equal intervals along x for its fourth order"));
  EXPECT_THAT(refusal("hermite", "equation.diffusivity=1 + x"),
              HasSubstr("a constant diffusivity"));
  EXPECT_THAT(refusal("hermite", "equation.velocity=[1]"), HasSubstr("without velocity"));
  EXPECT_THAT(refusal("douglas", "equation.capacity=1 + x"), HasSubstr("Use \"hermite\""));
  EXPECT_THAT(refusal("keller-box", "equation.source=u^2"), HasSubstr("do not use the fields"));
  EXPECT_THAT(refusal("keller-box", "grid.centering=cell"), HasSubstr("\"node\""));
}

}  // namespace
}  // namespace courant::test::compact_test
