// What all schemes for incompressible flow share: sides, initial states and vortices.
#include <gmock/gmock.h>

#include <numbers>

#include "support/solve.hpp"

namespace courant::test::sides_test {

using std::numbers::pi;
using testing::HasSubstr;

const std::string square = R"(
grid = { x = [0, 1], y = [0, 1], cells = [16, 16] }
equation = { type = "navier-stokes", reynolds = 10 }
)";

const std::string channel = square + R"toml(
[exact]
psi = "2 + 3*y^2 - 2*y^3"
omega = "12*y - 6"
[boundary]
x_min = { type = "inflow", psi = "2 + 3*y^2 - 2*y^3" }
x_max = "outflow"
y = "wall"
)toml";

const std::string periodic_box = square + R"(
boundary.all = "periodic"
time.end = 1
)";

struct Start {
  std::vector<double> totals;
  std::vector<Vortex> vortices;
};

Start start(const Settings& settings, MPI_Comm ranks = MPI_COMM_SELF) {
  Simulation run(parse_case(periodic_box, "test.toml", {settings, {}}), Communicator(ranks));
  run.start();
  return {run.survey().totals, run.model().vortices()};
}

std::string refusal(const std::string& text, const Settings& settings) {
  return failure_of([&] { parse_case(text, "test.toml", {settings, {}}); });
}

TEST(FlowSides, WallsContinueTheInflowAndJensenIsExactForPoiseuille) {
  const auto flow = solve(channel, {"scheme.wall_vorticity=jensen"});
  EXPECT_LT(flow.errors.at("psi").linf, 1e-8);
  EXPECT_LT(flow.errors.at("omega").linf, 1e-6);
}

TEST(FlowSides, AJetSplitsItsWallIntoTwoValues) {
  const auto flow = solve(square, {R"(boundary.x_min=[
      { type = "inflow", psi = "y", where = "abs(y - 0.5) < 0.2" }, "wall"])",
                                   "boundary.x_max=outflow", "boundary.y=wall"});
  for (const Index i : {0, 16}) {
    EXPECT_NEAR(flow.at("psi", {i, 0, 0}), 0.3, 1e-12);
    EXPECT_NEAR(flow.at("psi", {i, 16, 0}), 0.7, 1e-12);
  }
  EXPECT_EQ(flow.at("u", {0, 8, 0}), 1);
  EXPECT_EQ(flow.at("u", {0, 2, 0}), 0);
}

TEST(FlowSides, APeriodicChannelGivesCouetteFlow) {
  const auto flow =
      solve(square, {"boundary.x=periodic", "boundary.y_min=wall", "exact.u=y", "exact.omega=-1",
                     R"(boundary.y_max={ type = "wall", u = 1, psi = 0.5 })"});
  EXPECT_LT(flow.errors.at("u").linf, 1e-8);
  EXPECT_LT(flow.errors.at("omega").linf, 1e-7);
}

TEST(FlowSides, FlowThroughEverySideOfAStretchedGridIsOfSecondOrder) {
  for (const std::string formula : {"thom", "jensen"}) {
    const auto error = [&](int cells) {
      return solve(square, {"parameters.f=sin(2*x + y)", "parameters.g=cos(2*x + y)", "exact.psi=f",
                            R"(boundary.all={ type = "inflow", psi = "f", u = "g", v = "-2*g" })",
                            R"toml(grid.y={ range = [0, 1], map = "s*(1 + s)/2" })toml",
                            "equation.manufactured=true", "scheme.wall_vorticity=" + formula,
                            fmt::format("grid.cells=[{0},{0}]", cells)})
          .errors.at("psi")
          .l2;
    };
    EXPECT_GT(std::log2(error(24) / error(48)), 1.8) << formula;
  }
}

TEST(FlowSides, BadCasesAreRefusedWithTheirCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"boundary.x_max=wall", "inflow does not balance outflow"},
      {R"(boundary.x_max={ type = "inflow", psi = "2 + 2*y" })", "a flow of 1 has nowhere to go"},
      {"boundary.x_min=inflow", "needs the streamfunction"},
      {R"(boundary.y={ type = "wall", v = 1 })", "is across the side"},
      {"equation.source=t", "without [time] is steady"},
      {"scheme.name=adi", "needs [time]"},
      {"grid.centering=cell", "node"},
      {"initial={ psi = 0, u = 1 }", "takes omega, or psi, or u and v"}};
  for (const auto& [setting, cause] : cases) {
    EXPECT_THAT(refusal(channel, {setting}), HasSubstr(cause));
  }
  EXPECT_THAT(refusal(square, {"boundary.all=outflow"}), HasSubstr("add a wall or an inflow"));
}

TEST(InitialFlow, EachFormGivesTheEnergyAndEnstrophyOfTheFlow) {
  // A stream of speed 2 with the wave v = cos 2πx. `max` hides the formulas' derivatives.
  const std::vector<Settings> forms{{"initial.psi=2*y - sin(2*pi*x)/(2*pi)"},
                                    {"initial.psi=max(2*y - sin(2*pi*x)/(2*pi), -9)"},
                                    {"initial.u=2", "initial.v=cos(2*pi*x)"},
                                    {"initial.u=2", "initial.v=max(cos(2*pi*x), -9)"}};
  for (const Settings& form : forms) {
    const std::vector<double> totals = start(form + Settings{"grid.cells=[128,8]"}).totals;
    EXPECT_NEAR(totals[0], 2.25, 1e-3) << form.back();
    EXPECT_NEAR(totals[1], pi * pi, 1e-2) << form.back();
  }
}

TEST(InitialFlow, AJumpInSpeedIsASheetAndNoVortex) {
  const Start jet = start({"initial.u=if(y < 0.499, 1, -1)", "grid.cells=[8,256]"});
  EXPECT_NEAR(jet.totals[0], 0.5, 0.01);
  EXPECT_TRUE(jet.vortices.empty());
}

TEST(VorticesOnRanks, AreFoundOnceEachAndBetweenNodes) {
  const Start cells =
      start({"initial.psi=cos(2*pi*(x - 0.195))*cos(2*pi*(y - 0.0125))", "grid.cells=[40,40]"},
            MPI_COMM_WORLD);
  ASSERT_EQ(cells.vortices.size(), 4);
  for (const Vortex& vortex : cells.vortices) {
    EXPECT_NEAR(std::remainder(vortex.x - 0.195, 0.5), 0, 1e-4);
    EXPECT_NEAR(std::remainder(vortex.y - 0.0125, 0.5), 0, 1e-4);
    EXPECT_NEAR(std::abs(vortex.psi), 1, 3e-3);
    EXPECT_NEAR(vortex.omega / vortex.psi, 8 * pi * pi, 0.2);
  }
}

}  // namespace courant::test::sides_test
