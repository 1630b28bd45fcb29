#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/numbers.hpp"
#include "models/comparisons.hpp"
#include "models/hyperbolic/gas_cases.hpp"
#include "support/ranks.hpp"

namespace courant::test::classical_test {
namespace {

using testing::HasSubstr;

Settings two_step_with(const std::string& alpha, const std::string& beta) {
  return named("two-step", {"scheme.alpha=" + alpha, "scheme.beta=" + beta});
}

const Settings unsplit_lax_wendroff = named("lax-wendroff", {"scheme.splitting=none"});

/// Cell j + 49 is centred at x = j.
const std::string burgers_step = R"case(
  grid = { x = [-49.5, 100.5], cells = 150 }
  equation = { type = "conservation-law", flux = ["u^2/2"] }
  initial.u = "if(x < 0.5, 1, 0)"
  boundary.all = "outflow"
  time = { end = 44, dt = 1 }
)case";

// The figures of these three tests are those of Lu, Gu and Chen's (1988) examples, recomputed.
TEST(BurgersStep, LaxFriedrichsPairsTheCells) {
  const Evolution run = evolve(burgers_step, named("lax-friedrichs"));
  const std::array expected{1.0, 0.995483, 0.768182, 0.210606, 0.023435, 0.002095};
  for (Index j = 17; j <= 28; ++j) {
    EXPECT_NEAR(run.at("u", {j + 49, 0, 0}), expected[(j - 17) / 2], 1e-6) << j;
  }
  EXPECT_NEAR(run.survey.totals[0], 50 + 22, 1e-12);
}

TEST(BurgersStep, LaxWendroffOvershoots) {
  for (const auto& [dt, peak] : {std::pair{"0.5", 1.211956}, {"1", 1.065440}}) {
    const Evolution run =
        evolve(burgers_step, named("lax-wendroff", {fmt::format("time.dt={}", dt)}));
    EXPECT_NEAR(run.at("u", {21 + 49, 0, 0}), peak, 1e-6);
    EXPECT_NEAR(run.survey.maxima[0], peak, 1e-6);
    EXPECT_NEAR(run.survey.totals[0], 50 + 22, 1e-6);
  }
}

TEST(ColdGas, LaxsShockOf1954) {
  const Settings lax{"grid={x=[-109.5, 110.5], cells=220}", "equation.gamma=1.5",
                     "initial.riemann={left=[50, 2, 50], right=[10, 0, 0], at=0.5}",
                     "time={steps=99, dt=0.25}"};
  const Evolution run = evolve(shock_tube, lax + named("lax-friedrichs"));
  for (const auto& [j, rho, u, p] : {std::tuple{0, 49.95789, 2.00103, 49.93686},
                                     {40, 48.97541, 2.00607, 49.62786},
                                     {60, 45.89650, 1.91930, 45.20387},
                                     {62, 38.67624, 1.69797, 34.17237},
                                     {64, 24.76321, 1.11820, 14.89561},
                                     {70, 10.02579, 0.00123, 0.00286}}) {
    EXPECT_NEAR(run.at("rho", {j + 109, 0, 0}), rho, 1e-5);
    EXPECT_NEAR(run.at("u", {j + 109, 0, 0}), u, 1e-5);
    EXPECT_NEAR(run.at("p", {j + 109, 0, 0}), p, 1e-5);
  }
  double error = 0;  // from one shock of speed 2.5
  for (Index j = -109; j <= 110; ++j) {
    error += std::abs(run.at("rho", {j + 109, 0, 0}) - (j <= 62 ? 50 : 10)) / 220;
  }
  EXPECT_NEAR(run.errors.at("rho").l1, error, 1e-12);
  EXPECT_THAT(failure_of_run(shock_tube, lax), HasSubstr("status 2"));
}

/// Burgers' equation before a sine breaks. Iteration solves u = u₀(x − ut) to 1e-9.
std::string burgers_sine() {
  std::string u = "1";
  for (int i = 0; i < 10; ++i) u = fmt::format("1 + 0.2*sin(2*pi*(x - t*({})))", u);
  return fmt::format(R"case(
    grid.x = [0, 1]
    equation = {{ type = "conservation-law", flux = ["u^2/2"] }}
    exact.u = "{}"
    boundary.all = "periodic"
    time = {{ end = 0.1, dt = "dx/2" }}
  )case",
                     u);
}

TEST(ClassicalOrder, IsTwoInTheMaximumNormOnBurgersEquation) {
  for (const Settings& scheme :
       {named("lax-wendroff"), named("richtmyer"), named("rubin-burstein"), named("maccormack"),
        two_step_with("1", "1"), two_step_with("1 + sqrt(5)/2", "0.5"), two_step_with("0.3", "0.8"),
        named("majda-osher")}) {
    EXPECT_NEAR(order_in_norm(burgers_sine(), scheme, 200), 2, 0.02) << scheme.back();
  }
}

/// Matrices that do not commute, coefficients in x, y and t, a source, and data on the sides.
const std::string forced_system = R"case(
  grid = { x = [0, 1], y = { range = [0, 1], map = "s*(3 + s)/4" } }
  boundary.all = "exact"
  time.end = 0.2
  exact = { a = "2 + sin(2*x + y - 3*t)", b = "cos(x - 2*y + 2*t)/2" }
  [equation]
  type = "conservation-law"
  fields = ["a", "b"]
  flux = [["(1 + x + t)*b", "a^2/2"], ["a*(1 + x*y)", "-b"]]
  source = ["-a*b", "a"]
  manufactured = true
)case";

TEST(ClassicalOrder, HoldsForAForcedSystemIn2D) {
  for (const auto& [scheme, order] : std::vector<std::pair<Settings, int>>{
           {named("lax-friedrichs"), 1},
           {named("lax-friedrichs", {"scheme.splitting=none"}), 1},
           {named("courant-isaacson-rees"), 1},
           {named("lax-wendroff"), 2},
           {unsplit_lax_wendroff, 2},
           {named("richtmyer", {"scheme.splitting=strang"}), 2},
           {named("maccormack"), 2},
           {named("harten-zwas"), 2}}) {
    EXPECT_GT(observed_order(forced_system, scheme, "a", 40), order - 0.2)
        << testing::PrintToString(scheme);
  }
}

TEST(TwoStep, TakesOneStepAsWritten) {
  const double alpha = 0.3;
  const double beta = 0.8;
  const double ratio = 0.25;
  const Settings data{"initial.u=1 + noise()", "time={steps=0, dt=0.25}"};
  const Settings scheme = data + two_step_with("0.3", "0.8");
  const std::vector<double> u = evolve(burgers_step, scheme).fields["u"];
  const std::vector<double> next =
      evolve(burgers_step, scheme + Settings{"time.steps=1"}).fields["u"];
  const auto f = [&](int j) { return 0.5 * u[j] * u[j]; };
  const auto predicted = [&](int j) {
    return 0.5 *
           std::pow((1 - beta) * u[j] + beta * u[j + 1] - alpha * ratio * (f(j + 1) - f(j)), 2);
  };
  for (int j = 1; j < 149; ++j) {
    const double sum = (alpha - beta) * f(j + 1) + (2 * beta - 1) * f(j) +
                       (1 - alpha - beta) * f(j - 1) + predicted(j) - predicted(j - 1);
    EXPECT_NEAR(next[j], u[j] - ratio / (2 * alpha) * sum, 1e-14);
  }
}

TEST(TwoStep, ItsNamesAreItsMembers) {
  for (const auto& [name, alpha, beta] : {std::tuple{"richtmyer", "0.5", "0.5"},
                                          {"rubin-burstein", "1", "0.5"},
                                          {"maccormack", "1", "0"}}) {
    const Settings half{"time.dt=0.5"};
    EXPECT_EQ(evolve(burgers_step, named(name, half)).fields,
              evolve(burgers_step, two_step_with(alpha, beta) + half).fields);
  }
}

TEST(ClassicalWalls, DoNotLeakUnderALopsidedPredictorOrCrossTerms) {
  for (const Settings& scheme : {named("maccormack"), unsplit_lax_wendroff}) {
    for (const std::string centering : {"cell", "node"}) {
      const Settings flow{"initial.u=0.3*noise(1)", "initial.v=0.3*noise(2)",
                          "grid.cells=[300, 40]", "grid.centering=" + centering};
      const Evolution run = evolve(gas_box(2), scheme + flow);
      EXPECT_NEAR(run.survey.totals.front(), run.initial_totals.front(), 1e-13);
      EXPECT_NEAR(run.survey.totals.back(), run.initial_totals.back(), 1e-13);
    }
  }
}

TEST(MajdaOsher, OpensTheFanThatOthersLeaveAsAJump) {
  const Settings fan{"grid.x=[-1, 1]", "boundary.all=outflow",
                     "exact.u=max(-1, min(1, x/(t + 1e-300)))", "time.end=0.5"};
  EXPECT_GT(observed_order(burgers_sine(), fan + named("majda-osher"), "u", 800), 0.95);
  for (const std::string name : {"lax-wendroff", "upwind"}) {
    const Evolution run = evolve(burgers_sine(), fan + named(name, {"grid.cells=200"}));
    EXPECT_NEAR(run.errors.at("u").l1, 0.25, 1e-12) << name;
  }
}

TEST(MajdaOsher, DampsTheOvershootAtAShock) {
  const Settings shock = named("majda-osher", {"grid={x=[-1, 1], cells=200}", "initial.u=x < 0",
                                               R"(time={end=0.5, dt="dx/2"})"});
  EXPECT_NEAR(evolve(burgers_step, shock).survey.maxima[0], 1.06, 0.01);
  EXPECT_LT(evolve(burgers_step, shock + Settings{"initial.u=-sign(x)"}).survey.maxima[0], 1.3);
}

TEST(HartenZwas, IsSharperThanFirstOrderAndCalmerThanLaxWendroff) {
  const auto run = [](const std::string& name) { return evolve(shock_tube, named(name)); };
  const double plateau = 0.927452620049;
  const Evolution hybrid = run("harten-zwas");
  EXPECT_LT(hybrid.survey.maxima[1], 1.02 * plateau);
  EXPECT_GT(run("lax-wendroff").survey.maxima[1], 1.1 * plateau);
  EXPECT_LT(hybrid.errors.at("rho").l1, 0.6 * run("godunov").errors.at("rho").l1);
}

TEST(Glimm, KeepsJumpsSharpAndInPlace) {
  const std::vector<double> u = evolve(burgers_step, named("glimm", {"time.dt=0.5"})).fields["u"];
  EXPECT_EQ(std::set(u.begin(), u.end()), std::set({0.0, 1.0}));
  EXPECT_NEAR(std::accumulate(u.begin(), u.end(), 0.0), 50 + 22, 1);

  const std::vector<double> rho = evolve(shock_tube, named("glimm")).fields["rho"];
  for (std::size_t i = 110; i < rho.size(); ++i) {
    const auto is = [&](double level) { return std::abs(rho[i] - level) < 1e-9; };
    EXPECT_TRUE(is(0.426319428178) || is(0.265573711705) || is(0.125)) << i;
  }
}

// It never blows up, but no wave can outrun half a cell per step.
TEST(Glimm, LagsBeyondItsLimit) {
  const auto cells_moved = [](const std::string& cfl) {
    const Settings carried{R"(equation.flux=["u"])",
                           "time={steps=64, allow_unstable=true, cfl=" + cfl + "}"};
    return evolve(burgers_step, named("glimm", carried)).survey.totals[0] - 50;
  };
  EXPECT_NEAR(cells_moved("1"), 32, 1);
  EXPECT_NEAR(cells_moved("1.5"), 32, 1);  // rather than 48
}

TEST(CourantIsaacsonRees, LeavesAShockWhereItWas) {
  EXPECT_EQ(evolve(burgers_step, named("courant-isaacson-rees")).survey.totals[0], 50);
}

TEST(CourantIsaacsonRees, IsUpwindingForSmallWavesOfTheGas) {
  for (const std::string speed : {"0", "0.5", "-2"}) {
    const Settings ripples{"initial.rho=1 + 1e-7*noise(1)",
                           "initial.p=1 + 1e-7*noise(2)",
                           "initial.u=1e-7*noise(3) + " + speed,
                           "initial.v=0.2 + 1e-7*noise(4)",
                           "boundary.all=periodic",
                           "grid.cells=6",
                           "time.dt=0.04"};
    EXPECT_THAT(evolve(gas_box(3), named("courant-isaacson-rees", ripples)).fields["v"],
                testing::Pointwise(testing::DoubleNear(1e-13),
                                   evolve(gas_box(3), named("upwind", ripples)).fields["v"]));
  }
}

TEST(DonorCell, ItsViscosityCalmsAShock) {
  const auto peak = [](const std::string& viscosity) {
    const Settings collision{"initial.riemann={left=[1, 1, 1], right=[1, -1, 1]}",
                             "scheme.viscosity=" + viscosity};
    return evolve(shock_tube, named("donor-cell", collision)).survey.maxima[2];
  };
  const double exact = 1.6 + std::sqrt(1.76);  // by Rankine and Hugoniot's relations
  EXPECT_LT(peak("2") - exact, 0.5 * (peak("0") - exact));
  EXPECT_NEAR(peak("2") / exact, 1, 0.05);
}

/// By how much ripples of the last field about 1 have grown; infinite if the run fails.
double ripple_growth(const std::string& text, const Settings& settings, double cfl) {
  const Settings run{"boundary.all=periodic", "time.allow_unstable=true",
                     fmt::format("time.cfl={}", cfl)};
  double growth = infinity;
  failure_of([&] {
    const Survey survey = evolve(text, settings + run).survey;
    growth = std::max(survey.maxima.back() - 1, 1 - survey.minima.back()) / 1e-9;
  });
  return growth;
}

TEST(ClassicalLimits, HoldFromBothSidesForAScalar) {
  const Settings ripples{"initial.u=1 + 1e-9*noise()", "time={steps=400}"};
  for (const std::string name :
       {"lax-friedrichs", "lax-wendroff", "two-step", "richtmyer", "rubin-burstein", "maccormack",
        "majda-osher", "harten-zwas", "courant-isaacson-rees"}) {
    EXPECT_LT(ripple_growth(burgers_step, named(name, ripples), 1), 1.1) << name;
    EXPECT_GT(ripple_growth(burgers_step, named(name, ripples), 1.05), 100) << name;
  }
}

TEST(ClassicalLimits, HoldFromBothSidesUnsplitAlongADiagonal) {
  const Settings square{"grid={x=[0, 1], y=[0, 1], cells=16}", R"(equation.flux=["u", "u"])"};
  const Settings cube{"grid={x=[0, 1], y=[0, 1], z=[0, 1], cells=8}",
                      R"(equation.flux=["u", "u", "u"])"};
  const Settings ripples{"initial.u=1 + 1e-9*noise()", "time={steps=3000}",
                         "scheme.splitting=none"};
  for (const std::string name : {"lax-friedrichs", "lax-wendroff"}) {
    for (const Settings& box : {square, cube}) {
      EXPECT_LT(ripple_growth(burgers_step, named(name, box + ripples), 1), 1.1) << name;
      EXPECT_GT(ripple_growth(burgers_step, named(name, box + ripples), 1.3), 100) << name;
    }
  }
}

TEST(ClassicalLimits, HoldFromBothSidesForDonorCell) {
  const auto growth = [](const std::string& speed, double cfl) {
    const Settings ripples{"initial.rho=1 + 1e-9*noise()", "initial.p=1 + 1e-9*noise()",
                           "initial.u=" + speed, "grid.cells=32", "time.steps=20000"};
    return ripple_growth(gas_box(1), named("donor-cell", ripples), cfl);
  };
  for (const std::string speed : {"0", "0.3", "10"}) EXPECT_LT(growth(speed, 1), 2) << speed;
  // At rest, the shortest wave of pressure is multiplied by 1 − 4ν².
  EXPECT_LT(growth("0", 0.98 * 4 / std::sqrt(2)), 2);
  EXPECT_GT(growth("0", 1.02 * 4 / std::sqrt(2)), 100);
}

TEST(ClassicalFailure, BadChoicesAreRefusedWithTheReason) {
  for (const auto& [settings, reason] : std::vector<std::pair<Settings, std::string>>{
           {two_step_with("0", "0"), "divides by alpha"},
           {named("maccormack", {"scheme.beta=1"}), "no effect"},
           {named("richtmyer", {"scheme.splitting=none"}), "is always split"},
           {named("majda-osher"), "only for scalar laws"},
           {named("glimm"), "only for 1D"},
           {named("donor-cell", {"scheme.viscosity=-1"}), "0 or more"},
           {named("lax-friedrichs", {"initial.p=-1"}), "must be positive"}}) {
    EXPECT_THAT(failure_of_run(gas_box(2), settings), HasSubstr(reason));
  }
  const Settings cubic{R"(equation.flux=["u^3"])", "initial.u=-sign(x)"};
  EXPECT_THAT(failure_of_run(burgers_step, named("majda-osher", cubic)), HasSubstr("convex"));
}

TEST(ClassicalOnRanks, AreBitIdentical) {
  for (const auto& problem : std::vector<std::pair<std::string, Settings>>{
           {shock_tube, named("glimm")},
           {forced_system, unsplit_lax_wendroff + Settings{"grid.cells=13"}},
           {forced_system, named("maccormack", {"grid.cells=13"})}}) {
    const Evolution serial = evolve(problem.first, problem.second);
    on_ranks(4, [&](const Communicator& ranks) {
      EXPECT_TRUE(evolve(problem.first, problem.second, ranks).fields == serial.fields);
    });
  }
}

}  // namespace
}  // namespace courant::test::classical_test
