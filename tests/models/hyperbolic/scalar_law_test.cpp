#include "models/hyperbolic/formula/scalar_law.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "models/comparisons.hpp"

namespace courant::test::scalar_law_test {
namespace {

const std::string scalar_case = R"toml(
[grid]
x = [-1, 1]
cells = 200
[equation]
type = "conservation-law"
flux = ["u^2/2"]
[boundary]
all = "exact"
[time]
end = 0.25
)toml";

Settings scalar_riemann(const std::string& flux, double left, double right) {
  return {"equation.flux=" + flux, fmt::format("initial.u=if(x < 0, {}, {})", left, right),
          "boundary.all=outflow"};
}

const Settings transonic_fan =
    scalar_riemann("u^2/2", -1, 1) + Settings{"exact.u=max(-1, min(1, x/t))"};

const Settings scalar_plane{"grid.y=[0, 1]", "exact.u=1.5 + 0.5*sin(2*x + 3*y - 4*t)",
                            "equation.manufactured=true", "equation.source=-u^2*cos(t)",
                            R"x(equation.flux=["(2 + x*y + sin(3*t))*u^2/6", "(x - y)*u"])x"};

TEST(ScalarLaw, EveryFluxOpensATransonicRarefaction) {
  for (const std::string& flux : scalar_fluxes()) {
    for (const std::string scheme : {"godunov", "muscl-hancock"}) {
      const Settings settings{"scheme.name=" + scheme, "scheme.flux=" + flux};
      EXPECT_GT(observed_order(scalar_case, transonic_fan + settings, "u", 200), 0.7)
          << scheme << " " << flux;
    }
  }
}

TEST(ScalarLaw, RoeWithoutItsFixKeepsTheExpansionShock) {
  const Settings roe{"scheme.flux=roe", "scheme.entropy_fix=false"};
  const Evolution run = evolve(scalar_case, transonic_fan + roe);
  EXPECT_EQ(run.at("u", {99, 0, 0}), -1);
  EXPECT_EQ(run.at("u", {100, 0, 0}), 1);
}

/// The chord from 1 touches u³ at −1/2: a shock of speed 3/4, and a fan after it.
TEST(ScalarLaw, EveryFluxFindsTheEntropySolutionOfACubic) {
  const Settings cubic =
      scalar_riemann("u^3", 1, -1) + Settings{"exact.u=if(x < 0.75*t, 1, max(-1, -sqrt(x/t/3)))"};
  for (const std::string& flux : scalar_fluxes()) {
    const auto error = [&](const std::string& cells) {
      const Settings settings{"scheme.flux=" + flux, "grid.cells=" + cells};
      return evolve(scalar_case, cubic + settings).errors["u"].l1;
    };
    // Over three doublings, as the error swings with the shock's place in its cell.
    EXPECT_GT(std::log2(error("200") / error("1600")) / 3, 0.75) << flux;
  }
}

/// Both states are at rest, so only the speeds between them limit the step.
TEST(ScalarLaw, AnOilFloodHasWelgesFront) {
  const Evolution run = evolve(
      scalar_case, {"grid.x=[0, 1]", "equation.flux=u^2/(u^2 + 0.5*(1 - u)^2)", "initial.u=0",
                    "boundary.x_min=1", "boundary.all=outflow", "time.end=0.5"});
  const double front = 0.5 * (1 + std::sqrt(3)) / 2;
  const std::vector<double>& u = run.fields.at("u");
  const auto wet = std::ranges::count_if(u, [](double value) { return value > 0.29; });
  EXPECT_NEAR(wet, 200 * front, 1.5);
  EXPECT_NEAR(u[wet - 5], 1 / std::sqrt(3), 0.02);
  EXPECT_NEAR(run.survey.totals[0], 0.5, 1e-12);
  EXPECT_TRUE(run.warnings.empty());
}

/// The flux through the middle face in one first-order step, from what the right half gains.
double middle_flux(const std::string& name, const std::string& flux, double left, double right) {
  const Settings step{"scheme.name=godunov", "scheme.flux=" + name,
                      "grid.cells=2",        "time.steps=1",
                      "time.dt=0.01",        fmt::format("boundary.x_max={}", right)};
  return (evolve(scalar_case, scalar_riemann(flux, left, right) + step).at("u", {1, 0, 0}) -
          right) /
         0.01;
}

/// cos u has turning points at π and 2π. Each value is F − f(right).
TEST(ScalarLaw, FluxesHaveTheirDefiningValues) {
  const double f1 = std::cos(1);
  const double f7 = std::cos(7);
  EXPECT_NEAR(middle_flux("exact", "cos(u)", 1, 7), -1 - f7, 1e-11);
  EXPECT_NEAR(middle_flux("exact", "cos(u)", 7, 1), 1 - f1, 1e-11);
  EXPECT_NEAR(middle_flux("engquist-osher", "cos(u)", 1, 7), -2, 1e-11);
  EXPECT_NEAR(middle_flux("rusanov", "cos(u)", 1, 7), (f1 - f7) / 2 - 3, 1e-11);
  EXPECT_NEAR(middle_flux("hll", "u^2/2", -1, 2), -1 - 2, 1e-11);
  EXPECT_NEAR(middle_flux("engquist-osher", "u^2/2", 2, -1), 2, 1e-11);
  EXPECT_NEAR(middle_flux("exact", "min(u, (1 - u)/2)", 1, 0), 1.0 / 3, 1e-11);
}

/// With f = cos(u) + x·u, a level state falls at the rate u only if F(u, u) = f(u) at every face.
TEST(ScalarLaw, EveryFluxIsConsistent) {
  for (const std::string& flux : scalar_fluxes()) {
    const Evolution run =
        evolve(scalar_case,
               {"equation.flux=cos(u) + x*u", "initial.u=0.5", "boundary.all=outflow",
                "scheme.name=godunov", "scheme.flux=" + flux, "time.dt=0.001", "time.steps=1"});
    for (const double u : run.fields.at("u")) ASSERT_NEAR(u, 0.5 * (1 - 0.001), 1e-14) << flux;
  }
}

TEST(ScalarLaw, TheDefaultLimiterFollowsConvexityOverTheData) {
  const auto is_default = [](const std::string& limiter, double right) {
    const Settings cubic = scalar_riemann("u^3", 1, right);
    return evolve(scalar_case, cubic).fields ==
           evolve(scalar_case, cubic + Settings{"scheme.limiter=" + limiter}).fields;
  };
  EXPECT_TRUE(is_default("mc", 0.1));
  EXPECT_TRUE(is_default("minmod", -0.5));
}

TEST(ScalarLaw, SourcesAndVaryingFluxesKeepSecondOrder) {
  const Settings line{"exact.u=1.5 + 0.5*sin(2*x - 4*t)", "equation.manufactured=true",
                      "equation.source=-u^2*cos(t)", "equation.flux=(2 + x + sin(3*t))*u^2/6"};
  const Settings given{R"(boundary.x_min={type = "dirichlet", value = "exact"})"};
  const Settings stretched{R"(grid.x={range = [-1, 1], map = "(s + s^2)/2"})"};
  for (const Settings& variant : {Settings{}, given, stretched, Settings{"scheme.name=muscl"}}) {
    EXPECT_GT(observed_order(scalar_case, line + variant, "u", 100), 1.85);
  }
  EXPECT_GT(observed_order(scalar_case, scalar_plane, "u", 32), 1.85);
}

TEST(ScalarLaw, TheStepForeseesWavesThatStartFromRest) {
  const Settings by_time{"equation.flux=sin(t)*u", "exact.u=sin(pi*(x + cos(t) - 1))",
                         "boundary.all=periodic", "time.end=4"};
  const Settings by_source{"equation.manufactured=true", "exact.u=t*sin(pi*x)",
                           "boundary.all=periodic", "time.end=1"};
  const Settings by_side{"exact.u=if(x + 1 < (t - 0.5)/2, 1, 0)", "time.end=2"};
  for (const Settings& start : {by_time, by_source, by_side}) {
    EXPECT_LT(evolve(scalar_case, start).errors["u"].l1, 0.01) << start.front();
  }
}

TEST(ScalarLawOnRanks, ResultsAreTheSame) {
  const Settings settings =
      scalar_plane + Settings{"grid.cells=[45, 31]", "initial.u=2*noise()", "time.steps=6",
                              R"x(equation.flux=["(1 + x*y + t)*u^3", "sin(u + y)"])x"};
  EXPECT_EQ(evolve(scalar_case, settings, Communicator(MPI_COMM_WORLD)).fields,
            evolve(scalar_case, settings).fields);
}

TEST(ScalarLaw, AFluxThatIsNotFiniteIsRefusedWithItsPlace) {
  const auto failure = [](const Settings& settings) {
    return failure_of_run(scalar_case, scalar_riemann("log(u)", 1, 2) + settings);
  };
  EXPECT_EQ(failure({"initial.u=if(x < 0, 1, -2)"}),
            "status 2: step 0, t = 0: --set equation.flux: "
            R"x(equation.flux = "log(u)" is NaN at x = 0.005, )x"
            "where u = -2");
  EXPECT_NE(failure({"boundary.x_min=-1"}).find("is NaN at x = -1, with the side's data"),
            std::string::npos);
}

TEST(LawSides, DataThatDoNotSuitTheFlowGetAWarning) {
  const auto warnings = [](const std::string& lower, const std::string& upper) {
    const Settings settings{"initial.u=1", "boundary.x_min=" + lower, "boundary.x_max=" + upper};
    return join_words(evolve(scalar_case, settings).warnings);
  };
  EXPECT_EQ(warnings("2", "outflow"), "");
  EXPECT_NE(warnings("2", "pi/6").find("x_max gives data, but nothing"), std::string::npos);
  EXPECT_NE(warnings("outflow", "outflow").find("x_min gives no data"), std::string::npos);
}

TEST(LawSides, PartsLetInTheirOwnData) {
  const Evolution run =
      evolve(scalar_case, {"grid.y=[0, 1]", "grid.cells=[20, 10]", R"(equation.flux=["u", "0"])",
                           "initial.u=0", "boundary.all=outflow",
                           R"(boundary.x_min=[{type = "inflow", u = 3, where = "y < 0.2"}, 1])"});
  EXPECT_NEAR(run.survey.totals[0], 0.25 * (3 * 0.2 + 0.8), 1e-13);
}

const Settings sides_that_need_slopes[] = {
    {"grid.centering=node"},
    {"grid.centering=node", "scheme.name=muscl"},
    {"grid.centering=node", "scheme.name=lax-wendroff"},
    {"scheme.name=lax-wendroff"},
    {"scheme.name=lax-wendroff", "scheme.splitting=none"},
    {"scheme.name=maccormack"},
};

TEST(LawSides, GivenDataKeepSecondOrder) {
  const Settings given{R"(boundary.x_min={type = "inflow", value = "exact"})"};
  const Settings unsteady{"exact.u=(x + 2)/(1 + t)"};
  const Settings steady{"exact.u=sqrt(2*x + 3)", "equation.source=1"};
  for (const Settings& variant : sides_that_need_slopes) {
    for (const Settings& flow : {unsteady, steady, scalar_plane}) {
      EXPECT_GT(observed_order(scalar_case, given + flow + variant, "u", 40), 1.8)
          << variant.front() << " " << variant.back() << " " << flow.front();
    }
  }
}

TEST(LawSides, AShockEntersThroughNodesWithoutOvershoot) {
  const Settings shock{"grid.centering=node", "initial.u=0", "boundary.x_min=1",
                       "boundary.all=outflow"};
  for (int steps = 1; steps < 8; ++steps) {
    const Evolution run =
        evolve(scalar_case, shock + Settings{fmt::format("time.steps={}", steps)});
    EXPECT_LE(std::ranges::max(run.fields.at("u")), 1);
  }
}

/// A pulse of sound meets the right side at t = 1, and an echo is back in the middle at t = 2.
TEST(LawSides, SoundLeavesOrReflects) {
  const auto error = [](const std::string& side, double echo) {
    const std::string pulse = fmt::format("exp(-30*(x - t)^2) + {}*exp(-30*(x + t - 2)^2)", echo);
    const Settings sound{R"(equation.fields=["p", "u"])",
                         R"(equation.flux=[["4*u", "p/4"]])",
                         "exact.p=" + pulse,
                         "initial.u=exp(-30*x^2)/4",
                         R"(boundary.x_min={type = "characteristic", value = 0})",
                         "boundary.x_max=" + side,
                         "scheme.flux=rusanov",
                         "time.end=2"};
    return evolve(scalar_case, sound).errors["p"].l1;
  };
  EXPECT_LT(error(R"({type = "characteristic", value = [4, 1]})", 0), 1e-4);
  EXPECT_LT(error(R"({type = "wall", odd = ["u"]})", 1), 0.003);
  EXPECT_LT(error(R"({type = "characteristic", value = ["p/2", "-u/2"]})", 0.5), 0.005);
}

}  // namespace
}  // namespace courant::test::scalar_law_test
