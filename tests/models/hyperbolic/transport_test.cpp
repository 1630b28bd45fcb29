// Advection and quasilinear systems. A new row of their catalogues is tested with no change here.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "models/comparisons.hpp"
#include "models/hyperbolic/gas_cases.hpp"
#include "models/hyperbolic/transport/catalogue.hpp"
#include "support/restore.hpp"

namespace courant::test::transport_test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct TransportVariant {
  SchemeInfo row;
  bool is_system;

  bool is(const Names& names) const { return std::ranges::count(names, row.name) > 0; }
  bool is_implicit() const { return row.stability == "any step"; }
  bool has(int dimensions) const { return std::ranges::count(row.dimensions, dimensions) > 0; }

  /// Smooth waves in the unit box, whose coefficients vary in space and time.
  std::string problem(int dimensions) const {
    const Names speeds{"1 + 0.3*sin(2*pi*x + t)", "0.4*cos(2*pi*(x + y)) - 0.6",
                       "0.5 + 0.2*sin(t)"};
    const Names axes{"x", "y", "z"};
    std::string grid;
    std::string coefficients;
    std::string phase = "t";
    for (int axis = 0; axis < dimensions; ++axis) {
      grid += axes[axis] + " = [0, 1], ";
      phase += " + 2*pi*" + axes[axis];
      coefficients += is_system ? fmt::format("[[0.2, '{0}'], ['0.5*({0})', 0]], ", speeds[axis])
                                : fmt::format(R"("{}", )", speeds[axis]);
    }
    return fmt::format(
        R"toml(
      grid = {{ {0}cells = 12 }}
      equation = {{ {1} = [{2}], source = "-0.3*u", manufactured = true }}
      exact = {{ u = "sin({3} + 2*t)"{4} }}
      boundary.all = "periodic"
      scheme.name = "{5}"
      time = {{ end = 0.25, dt = "0.6*dx/{6}", allow_unstable = true }})toml",
        grid,
        is_system ? R"(type = "quasilinear", fields = ["u", "v"], matrix)"
                  : R"(type = "advection", velocity)",
        coefficients, phase, is_system ? fmt::format(R"x(, v = "cos({})")x", phase) : "", row.name,
        dimensions);
  }
};

/// Calls `check(variant)` for every row but `stencil`, whose coefficients are the user's.
template <class Check>
void for_each_transport_scheme(Check&& check) {
  for (const bool is_system : {false, true}) {
    for (const SchemeInfo& row : is_system ? quasilinear_schemes() : advection_schemes()) {
      SCOPED_TRACE(row.name + (is_system ? " for a system" : ""));
      if (row.name != "stencil") check(TransportVariant{row, is_system});
    }
  }
}

double largest_magnitude(const Evolution& run) {
  return std::max(-run.survey.minima.front(), run.survey.maxima.front());
}

const std::string data_on_sides = R"(boundary.all={type = "inflow", value = "exact"})";

const std::string unit_drift = R"toml(
  grid = { x = [-8, 20], cells = 56 }
  equation = { type = "advection", velocity = [1] }
  initial.u = "max(0, 3 - abs(x - 3))"
  boundary = { x_min = 0, x_max = "outflow" }
  time = { dt = 0.25, steps = 10 }
)toml";

const std::string sound_pulse = R"toml(
  parameters = { ahead = "exp(-100*(x - t - 0.5)^2)", back = "exp(-100*(1.5 - x - t)^2)" }
  grid = { x = [0, 1], cells = 100 }
  equation = { type = "quasilinear", fields = ["p", "u"], matrix = [[[0, 1], [1, 0]]] }
  exact = { p = "ahead + back", u = "ahead - back" }
  boundary.all = { type = "wall", odd = ["u"] }
  time.end = 0.8
)toml";

// Lu, Gu and Chen (1988), table 3.2, recomputed.
TEST(Advection, CarriesTheTextbooksHat) {
  const std::map<std::string, std::vector<double>> table{
      {"lax-wendroff",
       {-0.000482, -0.000855, 0.010318, -0.024962, -0.080705, 0.515617, 1.551974, 2.663975,
        2.437853, 1.472865, 0.417585, 0.036222, 0.000605, 0, 0}},
      {"leapfrog",
       {-0.046875, -0.000977, 0.053711, 0.064453, -0.109863, 0.462891, 1.513184, 2.724609, 2.452148,
        1.467773, 0.386719, 0.041016, 0.001465, 0, 0}}};
  for (const auto& [name, values] : table) {
    const Evolution run = evolve(unit_drift, {"scheme.name=" + name});
    for (Index i = 0; i < std::ssize(values); ++i) {
      EXPECT_NEAR(run.at("u", {12 + 2 * i, 0, 0}), values[i], 1e-6) << name << " at " << i - 2;
    }
  }
}

// The same, chapter 3, exercise 12.
TEST(Advection, TakesTheTextbooksTwoLaxWendroffSteps) {
  const Evolution run = evolve(unit_drift, {"scheme.name=lax-wendroff",
                                            "initial.u=max(0, 1 - abs(x - 2)/2)", "time.steps=2"});
  const std::vector<double> in_256ths{0, 1, -10, 9, 64, 126, 212, 238, 192, 129, 54, 9, 0};
  for (Index i = 0; i < std::ssize(in_256ths); ++i) {
    EXPECT_NEAR(run.at("u", {14 + i, 0, 0}), in_256ths[i] / 256, 1e-14);
  }
}

TEST(Advection, FtcsIsRefusedAndGrowsAsTheorySays) {
  const Settings mode{"scheme.name=ftcs", "boundary={all = 'periodic'}", "initial.u=cos(pi*x)",
                      "time.steps=40"};
  EXPECT_THAT(failure_of_run(unit_drift, mode), HasSubstr("unstable at any step"));
  const Evolution run = evolve(unit_drift, mode + Settings{"time.allow_unstable=true"});
  EXPECT_NEAR(std::hypot(run.at("u", {0, 0, 0}), run.at("u", {1, 0, 0})), std::pow(1.25, 20), 1e-9);
}

TEST(Advection, TheDefaultAndUpwindKeepTheBoundsOfAStepThatFlowsIn) {
  for (const std::string name : {"muscl-hancock", "upwind", "lax-friedrichs"}) {
    for (const std::string centering : {"node", "cell"}) {
      const Evolution run =
          evolve(unit_drift, {"scheme.name=" + name, "grid.centering=" + centering, "initial.u=0",
                              "boundary.x_min=1", "time={steps = 3, cfl = 0.9}"});
      EXPECT_GE(run.survey.minima.front(), 0) << name << " on " << centering;
      EXPECT_LE(run.survey.maxima.front(), 1) << name << " on " << centering;
    }
  }
}

TEST(Advection, AFlowThatStartsFromRestLimitsTheStep) {
  const auto error = [](const std::string& time) {
    return evolve(unit_drift,
                  {"equation.velocity=['2*t']", "exact.u=max(0, 3 - abs(x - t^2 - 3))", time})
        .errors.at("u")
        .l1;
  };
  EXPECT_LT(error("time={end = 3}"), error("time={end = 3, dt = 0.01}"));
}

TEST(TransportCatalogue, EverySchemeHasItsOrder) {
  for_each_transport_scheme([](const TransportVariant& scheme) {
    // Time's third order must not hide the fifth of space.
    const Settings step = scheme.row.order > 2 ? Settings{"time.dt=dx^(5/3)"} : Settings{};
    EXPECT_NEAR(observed_order(scheme.problem(1), step, "u", 128), scheme.row.order, 0.25);
    if (!scheme.has(2)) return;
    EXPECT_GT(observed_order(scheme.problem(2), {"time.end=0.05"}, "u", 24),
              std::min(scheme.row.order, 2) - 0.3);
  });
}

TEST(TransportCatalogue, DataThatChangeInTimeKeepTheOrder) {
  for_each_transport_scheme([](const TransportVariant& scheme) {
    std::vector<Settings> sides{{"boundary.all=exact"},
                                {data_on_sides},
                                {data_on_sides, "grid.x={range = [0, 1], map = 's*(3 + s)/4'}"}};
    if (!scheme.is_implicit()) sides.push_back({data_on_sides, "grid.centering=cell"});
    // Short enough for what ftcs amplifies; in 2D, whole pairs of alternating steps.
    const Settings span{scheme.is({"ftcs"}) ? "time.end=0.075" : "time.end=0.25"};
    const Settings steps{scheme.row.order == 1 ? "time.end=0.03" : "time.end=0.06"};
    const double least = std::min(scheme.row.order, 2) - 0.3;
    for (const Settings& side : sides) {
      EXPECT_GT(observed_order(scheme.problem(1), side + span, "u", 64), least) << side.back();
      if (!scheme.has(2) || scheme.is_implicit()) continue;
      EXPECT_GT(observed_order(scheme.problem(2), side + steps, "u", 20), least)
          << side.back() << " in 2D";
    }
  });
}

TEST(TransportCatalogue, EveryLimitHoldsFromBothSides) {
  for_each_transport_scheme([](const TransportVariant& scheme) {
    if (scheme.is({"ftcs", "characteristics"})) return;
    const auto run = [&](double courant, bool is_allowed) {
      return largest_magnitude(
          evolve(scheme.is_system ? sound_pulse : unit_drift,
                 {"scheme.name=" + scheme.row.name, "grid.cells=33", "boundary={all = 'periodic'}",
                  scheme.is_system ? "initial={p = 'noise(1)', u = 0}" : "initial.u=noise(1)",
                  fmt::format("time={{steps = 200, dt = '{}*dx', allow_unstable = {}}}", courant,
                              is_allowed)}));
    };
    if (scheme.is_implicit()) {
      EXPECT_LT(run(20, false), 3);
      return;
    }
    const double limit = scheme.is({"beam-warming"}) ? 2 : 1;
    EXPECT_LT(run(0.98 * limit, false), 5);
    EXPECT_THAT(failure_of([&] { run(1.02 * limit, false); }), HasSubstr("is unstable"));
    // The limit of weno5 guards against oscillations; its weights damp growth well beyond that.
    EXPECT_GT(run(scheme.is({"weno5"}) ? 3 : 1.05 * limit, true), 1e3);
  });
}

TEST(TransportCatalogue, NoiseLeavesThroughOpenSides) {
  for_each_transport_scheme([](const TransportVariant& scheme) {
    if (scheme.is_implicit() || scheme.is({"ftcs"})) return;
    for (const std::string centering : {"node", "cell"}) {
      const Evolution run = evolve(
          scheme.problem(2),
          {"equation.manufactured=false", "equation.source=0", "boundary.all=0",
           "initial.u=noise(1)", "grid.centering=" + centering, "time={steps = 300, cfl = 0.95}"});
      EXPECT_LT(largest_magnitude(run), 0.3) << centering;
    }
  });
}

TEST(Leapfrog, KeepsItsOrderAndItsStabilityAcrossOutputTimes) {
  const std::string problem =
      TransportVariant{{.name = "leapfrog", .options = {}, .stability = "", .reference = ""}, false}
          .problem(1);
  EXPECT_NEAR(observed_order(problem, {"output.every=0.0317", "time={end = 0.5}"}, "u", 128), 2,
              0.25);
  const Evolution noise =
      evolve(unit_drift, {"scheme.name=leapfrog", "boundary={all = 'periodic'}",
                          "initial.u=noise(1)", "output.every=1.73", "time={end = 500}"});
  EXPECT_LT(largest_magnitude(noise), 3);
}

TEST(Quasilinear, WallsAndReflectingDataTurnAPulseBack) {
  for (const std::string side :
       {R"({type = "wall", odd = ["u"]})", R"({type = "characteristic", value = ["p", "-u"]})",
        R"({type = "characteristic", value = ["p", 0]})"}) {
    for (const std::string name : {"lax-wendroff", "leapfrog"}) {
      for (const std::string centering : {"node", "cell"}) {
        const bool is_second_order = centering == "node" || side.find("wall") != std::string::npos;
        const Settings settings{"boundary.all=" + side, "scheme.name=" + name,
                                "grid.centering=" + centering};
        EXPECT_GT(observed_order(sound_pulse, settings, "p", 100), is_second_order ? 1.7 : 0.8)
            << side << name << centering;
        const Settings noise{"initial={p = 'noise(1)', u = 0}", "grid.cells=16",
                             "time={steps = 1000}"};
        EXPECT_LT(largest_magnitude(evolve(sound_pulse, settings + noise)), 4)
            << side << name << centering;
      }
    }
  }
}

TEST(Quasilinear, ACharacteristicSideLetsAPulseOut) {
  const Evolution run = evolve(sound_pulse, {"boundary.all={type = 'characteristic', value = 0}",
                                             "scheme.name=lax-wendroff", "time.end=1.2"});
  EXPECT_LT(largest_magnitude(run), 1e-6);
}

TEST(Quasilinear, NonlinearSystemsKeepTheOrder) {
  const Settings shallow_water{R"(equation.matrix=[[["u", "p"], [1, "u"]]])",
                               "equation.manufactured=true", data_on_sides,
                               "exact={p = '2 + 0.3*sin(3*x - t)', u = '0.4*cos(2*x + 3*t)'}"};
  EXPECT_NEAR(observed_order(sound_pulse, shallow_water, "u", 64), 1, 0.15);
  EXPECT_NEAR(
      observed_order(sound_pulse, shallow_water + Settings{"scheme.name=lax-wendroff"}, "u", 64), 2,
      0.15);
}

TEST(TransportReader, WarnsOfSidesThatDoNotSuitTheFlow) {
  EXPECT_THAT(evolve(unit_drift).warnings, IsEmpty());
  EXPECT_THAT(
      evolve(unit_drift, {"equation.velocity=['-sin(pi*(x + 8)/28)']", "boundary.x_min=outflow"})
          .warnings,
      IsEmpty());
  EXPECT_THAT(evolve(unit_drift, {"equation.velocity=[-1]"}).warnings,
              ElementsAre(AllOf(HasSubstr("x_min"), HasSubstr("nothing flows in")),
                          AllOf(HasSubstr("x_max"), HasSubstr("no data"))));
}

TEST(TransportReader, RefusesWhatMakesNoSense) {
  const std::vector<std::tuple<std::string, Settings, std::string>> refusals{
      {sound_pulse,
       {"equation.matrix=[[[0, 1], ['0.505 - x', 0]]]"},
       "at x = 0.51: equation.matrix[1] has complex eigenvalues"},
      {sound_pulse, {"equation.matrix=[[[1, 0], [0, '1/x']]]"}, R"("1/x" is infinite at x = 0)"},
      {sound_pulse, {"equation.matrix=[[[0, 1]]]"}, "a row per field"},
      {sound_pulse, {"equation.matrix=[[['u', 1], [1, 0]]]", "scheme.name=leapfrog"}, "linear"},
      {sound_pulse, {"equation.velocity=[1]"}, "no effect"},
      {unit_drift, {"equation.velocity=['u']"}, "may depend only on"},
      {unit_drift, {"equation.velocity=['sqrt(x)']"}, "NaN at x = -8"},
      {unit_drift, {"boundary.x_min={type = 'inflow', value = 'log(x)'}"}, "NaN at x = -8"},
      {unit_drift, {"scheme.splitting=none"}, "always split"},
      {unit_drift, {"scheme.name=upwind", "scheme.limiter=mc"}, "no effect"}};
  for (const auto& [text, settings, reason] : refusals) {
    EXPECT_THAT(failure_of_run(text, settings), AllOf(HasSubstr("status 2"), HasSubstr(reason)));
  }
}

TEST(TransportCatalogue, ARestoredRunGoesOnBitForBit) {
  for_each_transport_scheme([](const TransportVariant& scheme) {
    if (scheme.is_implicit()) return;
    const Case setup =
        parse_case(scheme.problem(2), "test.toml", {{data_on_sides, "time.steps=10"}, {}});
    const Communicator alone(MPI_COMM_SELF);
    Simulation whole(setup, alone);
    Simulation rest(setup, alone);
    whole.start();
    while (whole.steps() < 5) whole.step();
    restore_from(whole, rest);
    whole.run_to_end();
    rest.run_to_end();
    EXPECT_EQ(gather_field(rest.model(), rest.block(), 0),
              gather_field(whole.model(), whole.block(), 0));
  });
}

TEST(TransportOnRanks, ExplicitSchemesAreTheSameBitForBit) {
  const std::string parts =
      R"(boundary.x=[{type = "wall", where = "y < 0.3"}, {type = "outflow", where = "y > 0.7"}, 1])";
  for_each_transport_scheme([&](const TransportVariant& scheme) {
    if (scheme.is_implicit()) return;
    expect_same_on_ranks(scheme.problem(2),
                         {"time.steps=4", "grid.cells=[21, 9]", data_on_sides, parts},
                         {{4, {"grid.ranks=[2, 2]"}}, {7, {"grid.ranks=[7, 1]"}}});
    expect_same_on_ranks(scheme.problem(3), {"time.steps=2", "grid.centering=cell", data_on_sides},
                         {{3, {"grid.ranks=[1, 1, 3]"}}});
  });
}

}  // namespace
}  // namespace courant::test::transport_test
