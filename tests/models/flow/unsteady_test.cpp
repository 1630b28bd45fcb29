#include <gmock/gmock.h>

#include "models/flow/largest_gap.hpp"
#include "support/ranks.hpp"
#include "support/restore.hpp"
#include "support/solve.hpp"

namespace courant::test::unsteady {
namespace {

using testing::HasSubstr;

/// Taylor's decaying vortex, carried along by a uniform stream.
const std::string vortex = R"case(
grid = { x = [0, "2*pi"], y = [0, "2*pi"], cells = [16, 16] }
equation = { type = "navier-stokes", reynolds = 5 }
boundary.all = "periodic"
time.end = 0.5
[exact]
psi = "0.5*y - 0.25*x + sin(x - 0.5*t + 1)*sin(y - 0.25*t + 2)*exp(-0.4*t)"
omega = "2*sin(x - 0.5*t + 1)*sin(y - 0.25*t + 2)*exp(-0.4*t)"
u = "0.5 + sin(x - 0.5*t + 1)*cos(y - 0.25*t + 2)*exp(-0.4*t)"
)case";

const Settings small_box{"grid.x=[0, 2]", "grid.y=[0, 1.5]"};
const Settings exact_sides = small_box + Settings{"boundary.all=exact"};
/// The same flow through sides that know only its velocity.
const Settings moving_sides =
    small_box +
    Settings{R"(boundary.all={ type = "inflow", )"
             R"*(psi = "0.5*y - 0.25*x + sin(x - 0.5*t + 1)*sin(y - 0.25*t + 2)*exp(-0.4*t)", )*"
             R"*(u = "0.5 + sin(x - 0.5*t + 1)*cos(y - 0.25*t + 2)*exp(-0.4*t)", )*"
             R"*(v = "0.25 - cos(x - 0.5*t + 1)*sin(y - 0.25*t + 2)*exp(-0.4*t)" })*"};
const std::vector<Settings> all_sides{{}, exact_sides, moving_sides};
const Settings compact{"scheme.name=compact"};
const std::vector<Settings> both_schemes{{}, compact};

const std::string cavity = R"case(
grid = { x = [0, 1], y = [0, 1], cells = [16, 16] }
equation = { type = "navier-stokes", reynolds = 40 }
boundary = { all = "wall", y_max = { type = "wall", u = 1 } }
)case";

const std::string channel = R"case(
grid = { x = [0, 2], y = [0, 1], cells = [16, 12] }
equation = { type = "navier-stokes", reynolds = 10 }
[boundary]
x_min = { type = "inflow", psi = "3*y^2 - 2*y^3" }
x_max = "outflow"
y = "wall"
)case";

const std::string shear_layer = R"case(
grid = { x = [0, 1], y = [0, 1], cells = [48, 48] }
equation = { type = "navier-stokes", reynolds = 5000 }
initial = { u = "tanh(30*(0.25 - abs(y - 0.5)))", v = "0.05*sin(2*pi*x)" }
boundary.all = "periodic"
time.end = 2
)case";

/// Steps shrink as h^`power`.
void expect_order(const Settings& settings, int power, double order, int coarse_cells = 16) {
  const auto run = [&](int cells) {
    const double dt = 0.02 * std::pow(16.0 / cells, power);
    return evolve(vortex, settings + Settings{fmt::format("grid.cells={}", cells),
                                              fmt::format("time.dt={}", dt)});
  };
  const Evolution coarse = run(coarse_cells);
  const Evolution fine = run(2 * coarse_cells);
  for (const char* field : {"psi", "omega", "u"}) {
    EXPECT_GT(std::log2(coarse.errors.at(field).l1 / fine.errors.at(field).l1), order - 0.2)
        << field << testing::PrintToString(settings);
  }
}

TEST(UnsteadyFlow, AdiIsOfSecondOrder) {
  for (const Settings& sides : all_sides) expect_order(sides, 1, 2);
  expect_order(moving_sides + Settings{"scheme.wall_vorticity=jensen"}, 1, 2);
  expect_order(moving_sides + Settings{"scheme.convection=advective"}, 1, 2);
  expect_order({"scheme.convection=upwind"}, 1, 1, 32);
}

TEST(UnsteadyFlow, CompactIsOfFourthOrder) {
  for (const Settings& sides : all_sides) expect_order(sides + compact, 2, 4);
}

TEST(UnsteadyFlow, ASourceKeepsTheOrder) {
  const Settings forced{"equation.reynolds=20", "equation.manufactured=true"};
  expect_order(moving_sides + forced, 1, 2);
  expect_order(moving_sides + forced + compact, 2, 4);
}

TEST(UnsteadyFlow, APeriodicBoxWarnsThatItDropsTheMeanOfASource) {
  for (const Settings& scheme : both_schemes) {
    const Evolution balanced = evolve(vortex, scheme + Settings{"equation.source=sin(x)"});
    const Evolution net = evolve(vortex, scheme + Settings{"equation.source=sin(x) + 1"});
    EXPECT_THAT(balanced.warnings, testing::IsEmpty());
    EXPECT_THAT(net.warnings, testing::ElementsAre(HasSubstr("integral 39.5, but")));  // 4π²
    EXPECT_LT(largest_gap(balanced, net, "omega"), 1e-8);
  }
  EXPECT_THAT(evolve(vortex, {"equation.source=t"}).warnings,
              testing::ElementsAre(HasSubstr("at t = ")));
  EXPECT_THAT(evolve(vortex, {"equation.manufactured=true"}).warnings, testing::IsEmpty());
  EXPECT_THAT(evolve(vortex, exact_sides + Settings{"equation.source=1"}).warnings,
              testing::IsEmpty());
}

TEST(UnsteadyFlow, WarnsOfAPetscOptionThatNothingReads) {
  EXPECT_THAT(evolve(vortex, {"solver.petsc=-ksp_monitr"}).warnings,
              testing::ElementsAre(HasSubstr("-ksp_monitr")));
  const Settings late_start{"boundary.y_max.u=max(t - 0.1, 0)", "time.end=0.3", "time.dt=0.02",
                            "grid.cells=32", "solver.petsc=-mg_levels_pc_type sor"};
  EXPECT_THAT(evolve(cavity, late_start).warnings, testing::IsEmpty());
}

/// On one grid, with output times that the steps do not divide, and with the sides in the norm.
TEST(UnsteadyFlow, StepsAreOfSecondOrder) {
  for (const Settings& scheme : both_schemes) {
    for (const Settings& sides : all_sides) {
      const auto run = [&](double dt) {
        return evolve(vortex,
                      scheme + sides +
                          Settings{"grid.cells=12", "output.every=0.0937", "solver.tolerance=1e-13",
                                   fmt::format("time.dt={}", dt)});
      };
      const Evolution limit = run(0.001);
      const double ratio =
          largest_gap(run(0.016), limit, "omega") / largest_gap(run(0.004), limit, "omega");
      EXPECT_GT(std::log2(ratio) / 2, 1.8) << testing::PrintToString(scheme + sides);
    }
  }
}

TEST(UnsteadyFlow, PoiseuilleFlowIsRecovered) {
  const Settings settled{"time.steady=1e-8", "time.steps=5000", "exact.omega=12*y - 6",
                         "initial.omega=0"};
  const Settings periodic{R"(boundary={ x = "periodic", y_min = "wall", )"
                          R"(y_max = { type = "wall", psi = 1 } })"};
  for (const Settings& choice : {Settings{"scheme.wall_vorticity=jensen"}, periodic + compact}) {
    const Evolution run = evolve(channel, settled + choice);
    EXPECT_LT(run.steps, 5000);
    EXPECT_LT(run.errors.at("omega").linf, 1e-6);
  }
}

TEST(UnsteadyFlow, ALongRunEndsAtNewtonsSolution) {
  for (const std::string& text : {cavity, channel}) {
    for (const char* option : {"scheme.convection=central", "scheme.convection=advective",
                               "scheme.convection=upwind", "scheme.wall_vorticity=jensen"}) {
      const Settings settings{option, "solver.tolerance=1e-12"};
      const Evolution late = evolve(text, settings + Settings{"time.steady=1e-7"});
      EXPECT_LT(largest_gap(late, solve(text, settings), "omega"), 1e-6) << option << text;
    }
  }
}

/// A flow that settles has met no instability.
TEST(UnsteadyFlow, TheLongestStepSettlesInTheCavity) {
  for (const Settings& scheme : {Settings{}, Settings{"scheme.wall_vorticity=jensen"}, compact}) {
    for (const char* reynolds : {"equation.reynolds=1", "equation.reynolds=100"}) {
      const Settings longest{reynolds, "time.cfl=1", "time.steady=1e-3", "time.steps=3000"};
      EXPECT_LT(evolve(cavity, scheme + longest).steps, 3000) << reynolds;
    }
  }
}

TEST(UnsteadyFlow, AFastCavityStaysSlowerThanItsLid) {
  const Evolution run = evolve(cavity, {"equation.reynolds=5000", "grid.cells=64", "time.end=20"});
  EXPECT_LE(run.survey.maxima[2], 1);
  EXPECT_GT(run.survey.minima[2], -1);
}

TEST(UnsteadyFlow, AShearLayerLosesEnergy) {
  for (const Settings& scheme : both_schemes) {
    const Evolution run = evolve(shear_layer, scheme);
    EXPECT_LT(run.survey.totals[0], run.initial_totals[0]);
    EXPECT_GT(run.survey.totals[0], 0.9 * run.initial_totals[0]);
  }
}

TEST(UnsteadyFlow, ALidThatStartsFromRestIsNotSteppedOver) {
  const Evolution run =
      evolve(cavity, {"equation.reynolds=1000", "boundary.y_max.u=tanh(t)", "time.end=2"});
  EXPECT_GT(run.steps, 30);
}

TEST(UnsteadyFlow, RefusesWhatItCannotDo) {
  const auto failure = [](const std::string& text, const Settings& settings) {
    return failure_of([&] { evolve(text, settings + Settings{"time.end=1"}); });
  };
  EXPECT_THAT(failure(channel, compact), HasSubstr("fourth order with an outflow"));
  EXPECT_THAT(failure(cavity, compact + Settings{"scheme.convection=upwind"}),
              HasSubstr("no effect"));
  EXPECT_THAT(failure(cavity, {"time.dt=0.1"}), HasSubstr("unstable"));
}

TEST(UnsteadyFlow, ARestoredRunGoesOnBitForBit) {
  const Communicator alone(MPI_COMM_SELF);
  for (const Settings& scheme : both_schemes) {
    for (const Settings& sides : all_sides) {
      const Case setup =
          parse_case(vortex, "test.toml", {scheme + sides + Settings{"time.end=2"}, {}});
      Simulation whole(setup, alone);
      Simulation rest(setup, alone);
      whole.start();
      while (whole.steps() < 4) whole.step();
      restore_from(whole, rest);
      whole.run_to_end();
      rest.run_to_end();
      EXPECT_EQ(gather_field(rest.model(), rest.block(), 1),
                gather_field(whole.model(), whole.block(), 1));
    }
  }
}

TEST(UnsteadyFlowOnRanks, OneTwoAndFiveAgree) {
  const auto compare = [](const std::string& text, const Settings& choice) {
    const Settings settings =
        choice + Settings{"grid.cells=[22, 21]", "time.steps=5", "solver.tolerance=1e-13"};
    for (const int count : {2, 5}) {
      on_ranks(count, [&](const Communicator& ranks) {
        const Evolution shared = evolve(text, settings, ranks);
        if (!ranks.is_root()) return;
        EXPECT_LT(largest_gap(shared, evolve(text, settings), "omega"), 1e-8) << count << text;
      });
    }
  };
  compare(channel, {"scheme.wall_vorticity=jensen"});
  for (const Settings& scheme : both_schemes) {
    compare(vortex, scheme);
    compare(vortex, scheme + moving_sides);
  }
}

}  // namespace
}  // namespace courant::test::unsteady
