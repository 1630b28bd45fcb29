#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

#include "models/comparisons.hpp"

namespace courant::test::precise_test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::Ge;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Le;
using testing::Not;

/// The problem of Zhong and Zhu (1995).
constexpr const char* layer = R"toml(
grid.x.nodes = [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.4, 1.5, 1.6, 1.7, 1.8,
                1.85, 1.9, 1.95, 2]
equation = { type = "convection-diffusion", velocity = [14] }
initial.u = "10*x"
exact.u = "20*expm1(14*x)/expm1(28)"  # the steady state
boundary = { x_min = 0, x_max = 20 }
time = { end = 0.05, dt = 0.001 }
)toml";

constexpr const char* sine = R"toml(
grid = { x = [0, 1], cells = [100] }
equation.type = "heat"
initial.u = "sin(pi*x)"
boundary.all = 0
)toml";

constexpr const char* plate = R"toml(
grid = { x = { range = [0, 1], map = "s*(2 + s)/3" }, y = [0, 1], cells = [5, 4] }
equation = { type = "heat", diffusivity = "0.1 + x*y/10", capacity = "1 + x", velocity = [0.5, -0.3], source = "cos(5*t + x)" }
initial.u = "x + y^2"
boundary = { all = { type = "dirichlet", value = "x + y^2 + sin(4*t)" }, y_max = { type = "robin", coefficient = 1, value = "3 + x + t" } }
time = { end = 0.5, dt = 0.01 }
)toml";

/// The scheme "precise-NAME" with the given options.
Settings scheme(const std::string& name, const Settings& options = {}) {
  Settings settings{"scheme.name=precise-" + name};
  for (const std::string& option : options) settings.push_back("scheme." + option);
  return settings;
}

Settings steps(double dt, double end) {
  return {fmt::format("time.dt={}", dt), fmt::format("time.end={}", end)};
}

/// From the differences between runs with the steps dt, dt/2 and dt/4.
double order(const char* text, const Settings& settings, double dt, double end) {
  const auto run = [&](double step) { return evolve(text, settings + steps(step, end)); };
  const Evolution middle = run(dt / 2);
  return std::log2(distance(run(dt), middle) / distance(middle, run(dt / 4)));
}

constexpr std::array times{0.01, 0.05, 0.1, 0.2};

TEST(PreciseExact, GivesTheSolutionOfTheGridsEquationsAtAnyStep) {
  constexpr std::array<Index, 6> nodes{4, 7, 10, 12, 16, 19};
  constexpr std::array<std::array<double, 6>, 4> expected{{
      {0.85517435, 3.60592735, 8.60000831, 12.60000020, 16.61382820, 18.60116819},
      {0.04315697, 0.47648782, 3.40190553, 7.06021434, 11.30164769, 15.72621619},
      {0.00196138, 0.02862705, 0.54069056, 2.05195046, 5.37262730, 12.45617298},
      {0.00000747, 0.00013716, 0.00649311, 0.05893598, 1.40290166, 10.05550722},
  }};
  for (const double dt : {0.001, 0.007, 1.0}) {
    for (std::size_t t = 0; t < times.size(); ++t) {
      const Evolution run = evolve(layer, scheme("exact") + steps(dt, times[t]));
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        EXPECT_NEAR(run.at("u", {nodes[i], 0, 0}), expected[t][i], 1e-8) << dt << ' ' << times[t];
      }
    }
  }
  EXPECT_LT(evolve(layer, scheme("exact") + steps(1e6, 1e6)).errors["u"].linf, 1e-12);
}

TEST(PreciseExact, IsExactForDataThatAreQuadraticInTime) {
  constexpr const char* box = R"toml(
grid = { x = [0, 1], y = [0, 1], z = [0, 1], cells = [4, 3, 3] }
equation = { type = "heat", capacity = 2, manufactured = true }
exact.u = "(1 + t + t^2)*(x^2 + y)"
boundary = { x = "exact", y = { type = "neumann", value = "exact" }, z = "periodic" }
time = { end = 2, dt = 1 }
)toml";
  for (const char* ends : {"boundary_order=1", "boundary_order=2"}) {
    EXPECT_LT(evolve(box, scheme("exact", {ends})).errors["u"].linf, 1e-12) << ends;
  }
}

TEST(Precise, HasTheTabulatedErrorsAndOrders) {
  struct Row {
    Settings settings;
    std::array<double, 4> errors;
    double value;  ///< at x = 1.8 and t = 0.05
    double order;
  };
  const std::vector<Row> rows{
      {{"scheme.name=explicit"}, {3.854e-2, 6.206e-2, 7.873e-2, 2.382e-2}, 11.29911378, 1},
      {scheme("one-step"), {2.907e-1, 7.548e-1, 8.950e-1, 1.461e-1}, 11.98672775, 1},
      {scheme("one-step", {"decay=rational"}),
       {3.198e-1, 8.174e-1, 9.673e-1, 1.627e-1},
       12.03585610,
       1},
      {scheme("leapfrog"), {1.244e-1, 2.167e-1, 2.068e-1, 2.657e-2}, 11.45131901, 2},
      {scheme("leapfrog", {"decay=pade"}),
       {2.339e-2, 1.728e-2, 1.600e-2, 5.027e-3},
       11.30075714,
       2},
      {scheme("averaged"), {6.691e-2, 1.172e-1, 1.092e-1, 1.366e-2}, 11.37984649, 2},
      {scheme("averaged", {"start=explicit"}),
       {8.057e-2, 1.209e-1, 1.144e-1, 1.442e-2},
       11.38435999,
       2},
      {scheme("high-order"), {3.416e-4, 1.404e-4, 8.238e-5, 2.655e-5}, 11.30164111, 3},
      {scheme("high-order", {"start=explicit"}),
       {1.352e-2, 7.757e-3, 5.936e-3, 6.757e-4},
       11.30604558,
       2},
  };
  for (const Row& row : rows) {
    SCOPED_TRACE(testing::PrintToString(row.settings));
    for (std::size_t t = 0; t < times.size(); ++t) {
      const Evolution exact = evolve(layer, scheme("exact") + steps(1, times[t]));
      const Evolution run = evolve(layer, row.settings + steps(0.001, times[t]));
      EXPECT_NEAR(distance(run, exact) / row.errors[t], 1, 0.01) << times[t];
    }
    EXPECT_NEAR(evolve(layer, row.settings).at("u", {16, 0, 0}), row.value, 1e-7);
    EXPECT_NEAR(order(layer, row.settings, 5e-5, 0.05), row.order, 0.1);
  }
}

TEST(Precise, KeepsItsOrderWithChangingDataAndNonlinearTerms) {
  const Settings nonlinear{"equation.diffusivity=0.05 + u^2/100",
                           "equation.capacity=2 + sin(u + t)", "equation.source=cos(5*t) - u^2"};
  const std::vector<std::pair<Settings, double>> orders{{scheme("one-step"), 1},
                                                        {scheme("leapfrog"), 2},
                                                        {scheme("averaged"), 2},
                                                        {scheme("averaged", {"decay=rational"}), 2},
                                                        {scheme("averaged", {"weight=0.5"}), 1},
                                                        {scheme("high-order"), 3}};
  for (const auto& [settings, expected] : orders) {
    for (const Settings& more : {Settings{}, nonlinear, Settings{"scheme.boundary_order=1"}}) {
      EXPECT_NEAR(order(plate, settings + more, 0.002, 0.3), expected, 0.15)
          << testing::PrintToString(settings + more);
    }
  }
  EXPECT_NEAR(order(plate, scheme("exact"), 0.05, 0.5), 4, 0.1);
}

TEST(Precise, ConvergesToTheExponentialAcrossChangesOfStep) {
  const Evolution exact = evolve(plate, scheme("exact") + steps(0.002, 0.5));
  for (const auto& [name, expected] :
       {std::pair{"leapfrog", 2}, {"averaged", 2}, {"high-order", 3}}) {
    const auto error = [&, name = name](double dt) {
      return distance(evolve(plate, scheme(name) + steps(dt, 0.5) + Settings{"output.every=0.1"}),
                      exact);
    };
    EXPECT_GT(std::log2(error(0.0012) / error(0.0006)), expected - 0.2) << name;
  }
}

TEST(Precise, SlowsASmoothSolutionByTheKnownFactorAndSaysSo) {
  constexpr std::array xis{0.1, 0.5, 1.0, 2.0, 5.0, 10.0};
  const std::map<std::string, std::array<double, 6>> factors{
      {"one-step", {0.9516, 0.7869, 0.6321, 0.4323, 0.1987, 0.1000}},
      {"leapfrog", {0.9967, 0.9242, 0.7616, 0.4820, 0.2000, 0.1000}},
      {"averaged", {0.9989, 0.9533, 0.7949, 0.4885, 0.2000, 0.1000}},
      {"high-order", {1, 1, 1, 0.7670, 0.2948, 0.1271}},
  };
  for (const auto& [name, expected] : factors) {
    for (std::size_t i = 0; i < xis.size(); ++i) {
      const double dt = xis[i] * 1e-4 / 2;
      const Evolution early = evolve(sine, scheme(name) + steps(dt, 100 * dt));
      const Evolution late = evolve(sine, scheme(name) + steps(dt, 200 * dt));
      const double rate =
          std::log(early.at("u", {50, 0, 0}) / late.at("u", {50, 0, 0})) / (100 * dt);
      EXPECT_NEAR(rate / (std::numbers::pi * std::numbers::pi), expected[i], 6e-4)
          << name << ' ' << xis[i];
      EXPECT_EQ(late.warnings.size(), expected[i] < 0.99 ? 1 : 0) << name << ' ' << xis[i];
    }
  }
}

TEST(Precise, WarnsFromOnePerCentOfSlowing) {
  for (const auto& [name, xi] :
       {std::pair{"one-step", 0.02}, {"leapfrog", 0.17}, {"averaged", 0.25}, {"high-order", 1.0}}) {
    const double dt = xi * 1e-4 / 2;
    EXPECT_THAT(evolve(sine, scheme(name) + steps(dt, dt)).warnings, IsEmpty()) << name;
    EXPECT_THAT(evolve(sine, scheme(name) + steps(1.2 * dt, 1.2 * dt)).warnings,
                ElementsAre(HasSubstr(name)));
  }
}

TEST(Precise, ObeysTheMaximumPrincipleAndSettlesAtAHugeStep) {
  for (const Settings& settings : {scheme("one-step"), scheme("leapfrog", {"start=explicit"}),
                                   scheme("averaged", {"start=explicit"})}) {
    for (const double end : {1, 2, 3, 10}) {
      const Settings rough{"initial.u=20*(noise() > 0)"};
      EXPECT_THAT(evolve(layer, settings + rough + steps(1, end)).fields["u"],
                  Each(AllOf(Ge(-1e-13), Le(20 + 1e-13))));
    }
    EXPECT_LT(evolve(layer, settings + steps(1, 1000)).errors["u"].linf, 1e-13) << settings[0];
  }
  EXPECT_LT(evolve(layer, scheme("high-order") + steps(1, 1000)).errors["u"].linf, 1e-12);
}

TEST(Precise, TakesAStiffSinkIntoEachPointsDecay) {
  for (const char* name : {"one-step", "leapfrog", "averaged", "high-order"}) {
    const Settings sink{"grid.cells=[10]", "equation.source=-1000*u"};
    EXPECT_THAT(evolve(sine, scheme(name) + sink + steps(0.01, 1)).fields["u"],
                Each(AllOf(Ge(-1e-10), Le(1e-10))))
        << name;
  }
}

TEST(Precise, HighOrderWarnsOfTheChangeOfSpacingThatMakesItUnstable) {
  const Settings jump =
      scheme("high-order") +
      Settings{"grid.x.nodes=[0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.61, 0.62, 0.63, 0.64, 0.65, 0.66]",
               "equation.velocity=[0]"};
  const Evolution before = evolve(layer, jump + steps(0.001, 0.06));
  const Evolution after = evolve(layer, jump + steps(0.001, 0.16));
  EXPECT_NEAR(std::pow(after.errors.at("u").linf / before.errors.at("u").linf, 0.01), 2.24, 0.03);
  EXPECT_THAT(after.warnings, Contains(HasSubstr("changes 10-fold")));

  const Evolution small_steps = evolve(layer, jump + steps(4.9e-5, 0.16));
  EXPECT_THAT(small_steps.warnings, IsEmpty());
  EXPECT_LT(distance(small_steps, evolve(layer, jump + scheme("exact") + steps(1, 0.16))), 1e-4);
  EXPECT_THAT(evolve(layer, scheme("high-order") + steps(0.01, 0.01)).warnings,
              Not(Contains(HasSubstr("spacing"))));
}

TEST(Precise, ConvectionLimitsTheStepOfThePadeDecayAlone) {
  const Settings ring{"boundary.all=periodic", "grid.cells=[20]", "equation.velocity=[100]",
                      "initial.u=noise()", "time.steps=400"};
  const auto largest = [&](const Settings& settings) {
    return evolve(sine, ring + settings).survey.maxima[0];
  };
  const Settings pade = scheme("leapfrog", {"decay=pade"});
  EXPECT_LT(largest(pade + Settings{"time.dt=4.9e-4"}), 1);
  EXPECT_THAT(failure_of([&] { largest(pade + Settings{"time.dt=5.5e-4"}); }),
              HasSubstr("the limit is 0.0005"));
  EXPECT_GT(largest(pade + Settings{"time.dt=5.5e-4", "time.allow_unstable=true"}), 100);
  EXPECT_LT(largest(scheme("leapfrog") + Settings{"time.dt=0.01"}), 1);
}

TEST(Precise, RefusesWhatItCannotDo) {
  const std::vector<std::pair<Settings, std::string>> refusals{
      {scheme("one-step", {"decay=pade"}), "over two steps"},
      {scheme("averaged", {"decay=pade"}), "over two steps"},
      {scheme("high-order", {"decay=rational"}), "exact decay"},
      {scheme("averaged", {"weight=1.5"}), "from 0 to 1"},
      {scheme("leapfrog", {"weight=0.5"}), "weight"},
      {scheme("one-step", {"start=explicit"}), "start"},
      {scheme("leapfrog", {"convection=central"}) + Settings{"equation.velocity=[201]"},
       "positive weights"},
      {scheme("exact") + Settings{"grid.cells=[1200]"},
       "at most 1200 points, and this grid has 1201"},
      {scheme("exact") + Settings{"equation.source=u^2"}, "uses a field"},
      {scheme("exact") + Settings{"equation.diffusivity=1 + t"}, "uses t"},
  };
  for (const auto& [settings, reason] : refusals) {
    EXPECT_THAT(failure_of_run(sine, settings + steps(1e-4, 1e-3)),
                AllOf(HasSubstr("status 2"), HasSubstr(reason)));
  }
}

TEST(PreciseOnRanks, GivesTheSameBits) {
  for (const char* name : {"one-step", "leapfrog", "averaged", "high-order", "exact"}) {
    for (const char* side : {"scheme.boundary_order=1", "boundary.x=periodic"}) {
      const Settings settings =
          scheme(name) + steps(0.004, 0.05) + Settings{"grid.cells=[9, 8]", side};
      EXPECT_EQ(evolve(plate, settings, Communicator(MPI_COMM_WORLD)).fields,
                evolve(plate, settings).fields)
          << name << ' ' << side;
    }
  }
}

}  // namespace
}  // namespace courant::test::precise_test
