#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "models/flow/largest_gap.hpp"
#include "support/ranks.hpp"
#include "support/solve.hpp"

namespace courant::test::steady_flow_test {

using testing::AllOf;
using testing::HasSubstr;

const std::string cavity = R"toml(
equation = { type = "navier-stokes", reynolds = 100 }
grid = { x = [0, 1], y = [0, 1], cells = 16 }
boundary = { all = "wall", y_max = { type = "wall", u = "-16*x^2*(1-x)^2" } }
)toml";

const std::string kovasznay = R"toml(
parameters = { k = "20 - sqrt(400 + 4*pi^2)" }
equation = { type = "navier-stokes", reynolds = 40 }
grid = { x = [-0.5, 1], y = [-0.5, 0.5], cells = 16 }
exact = { psi = "y - exp(k*x)*sin(2*pi*y)/(2*pi)" }
boundary = { all = "exact" }
)toml";

const std::string channel = R"toml(
equation = { type = "navier-stokes", reynolds = 10 }
grid = { x = [0, 4], y = [0, 1], cells = [32, 16] }
exact = { psi = "3*y^2 - 2*y^3" }
initial = { omega = 0 }
boundary = { all = "wall", x_min = { type = "inflow", psi = "y" }, x_max = "outflow" }
)toml";

std::string cells(int count) { return fmt::format("grid.cells={}", count); }

// Lu, Gu and Chen (1988), table 7.1, recomputed where it is misprinted and for finer grids.
TEST(SteadyFlow, SmoothLidMatchesTheTable) {
  struct Row {
    int reynolds;
    int cells;
    std::array<std::string, 4> figures;  ///< most ψ; most and integral of the lid's ω; most u
  };
  const std::vector<Row> rows{{100, 10, {"0.0735", "9.841", "4.44", "0.133"}},
                              {100, 20, {"0.0806", "12.166", "4.80", "0.153"}},
                              {100, 64, {"0.083375", "13.3029", "4.9841", "0.16230"}},
                              {400, 10, {"0.063248", "12.8489", "5.8835", "0.13739"}},
                              {400, 20, {"0.075020", "18.5817", "6.9372", "0.18762"}},
                              {400, 64, {"0.084580", "24.0071", "7.7197", "0.22878"}},
                              {400, 128, {"0.085574", "24.6932", "7.8264", "0.23277"}}};
  for (const Row& row : rows) {
    const Index n = row.cells;
    const Solution flow =
        solve(cavity, {cells(row.cells), fmt::format("equation.reynolds={}", row.reynolds)});
    std::array<double, 4> found{std::ranges::max(flow.fields.at("psi"))};
    for (Index i = 0; i <= n; ++i) {
      found[1] = std::max(found[1], flow.at("omega", {i, n, 0}));
      found[2] += flow.at("omega", {i, n, 0}) / row.cells;
      found[3] = std::max(found[3], flow.at("u", {n / 2, i, 0}));
    }
    for (std::size_t k = 0; k < found.size(); ++k) {
      const std::string& figure = row.figures[k];
      const auto decimals = static_cast<double>(figure.size() - figure.find('.') - 1);
      EXPECT_NEAR(found[k], std::stod(figure), std::pow(10, -decimals)) << row.reynolds << " " << n;
    }
  }
}

TEST(SteadyFlow, AdvectiveFormHasItsOwnSolution) {
  const Solution flow = solve(cavity, {cells(20), "scheme.convection=advective"});
  EXPECT_NEAR(std::ranges::max(flow.fields.at("psi")), 0.07735, 1e-5);
}

// Botella and Peyret (1998).
TEST(SteadyFlow, CavityAtReynolds1000) {
  const auto least_psi = [](int count) {
    const Solution flow =
        solve(cavity, {cells(count), "equation.reynolds=1000", "boundary.y_max.u=1"});
    EXPECT_THAT(flow.solver.method, HasSubstr("multigrid"));
    return std::ranges::min(flow.fields.at("psi"));
  };
  const double expected = -0.1189366;
  const double fine = least_psi(256);
  EXPECT_NEAR(fine / expected, 1, 1e-2);
  EXPECT_NEAR((4 * fine - least_psi(128)) / 3 / expected, 1, 5e-4);
}

TEST(SteadyFlow, OrdersOnKovasznaysFlow) {
  const auto order = [](const Settings& settings, int coarse) {
    const auto error = [&](int count) {
      return solve(kovasznay, settings + Settings{cells(count)}).errors.at("psi").l1;
    };
    return std::log2(error(coarse) / error(2 * coarse));
  };
  EXPECT_NEAR(order({}, 32), 2, 0.1);
  EXPECT_NEAR(order({"scheme.convection=advective"}, 32), 2, 0.1);
  // On coarser grids, the errors of first and second order partly cancel.
  EXPECT_NEAR(order({"scheme.convection=upwind"}, 128), 1, 0.25);
}

TEST(SteadyFlow, EntryFlowBecomesPoiseuilles) {
  const Solution flow = solve(channel, {"scheme.wall_vorticity=jensen"});
  for (Index j = 0; j <= 16; ++j) {
    const double y = static_cast<double>(j) / 16;
    // Jensen's formula and the differences inside are exact for a cubic.
    EXPECT_NEAR(flow.at("psi", {32, j, 0}), y * y * (3 - 2 * y), 1e-6);
    EXPECT_NEAR(flow.at("omega", {32, j, 0}), 12 * y - 6, 1e-4);
  }
}

TEST(SteadyFlow, DoublyPeriodicBoxBalancesItsSource) {
  const std::string box = R"toml(
equation = { type = "navier-stokes", reynolds = 2, manufactured = true }
grid = { x = [0, "2*pi"], y = [0, "2*pi"], cells = 16 }
exact = { psi = "y + sin(x)*cos(y) + 0.3*cos(2*y)" }
boundary = { all = "periodic" }
)toml";
  const auto error = [&](int count) { return solve(box, {cells(count)}).errors.at("psi").l1; };
  EXPECT_NEAR(std::log2(error(16) / error(32)), 2, 0.1);
}

TEST(SteadyFlow, NewtonConvergesQuadratically) {
  for (const std::string form : {"central", "advective", "upwind"}) {
    const Solution flow = solve(channel, {"scheme.convection=" + form});
    EXPECT_LE(flow.solver.nonlinear_iterations, 6) << form;
  }
}

TEST(SteadyFlow, PicardAgreesWithNewton) {
  const std::vector<std::pair<std::string, Settings>> cases{
      {cavity, {"equation.reynolds=400", "boundary.y_max.u=1", cells(40)}},
      {cavity, {"scheme.convection=upwind", "scheme.wall_vorticity=jensen"}},
      {channel, {"scheme.convection=advective"}},
      {kovasznay, {}}};
  for (const auto& [text, settings] : cases) {
    const Solution picard = solve(text, settings + Settings{"scheme.name=picard"});
    EXPECT_LT(largest_gap(picard, solve(text, settings), "psi"), 1e-7) << text;
  }
}

TEST(SteadyFlow, EveryLinearSolverGivesTheSameFlow) {
  const Settings odd{"grid.cells=[91, 77]"};
  const Solution plain = solve(cavity, odd);
  for (const Settings& choice : std::vector<Settings>{{"solver.method=direct"},
                                                      {"solver.cycle=w", "solver.pre=1"},
                                                      {"solver.petsc=-ksp_type gcr"}}) {
    const Solution other = solve(cavity, odd + choice);
    EXPECT_LT(largest_gap(plain, other, "psi"), 1e-8) << choice[0];
    EXPECT_TRUE(other.warnings.empty());
  }
}

TEST(SteadyFlow, FailuresSayHowFarTheyGot) {
  EXPECT_THAT(failure_of([] {
                solve(cavity, {"equation.reynolds=1e9", "solver.max_iterations=60"});
              }),
              AllOf(HasSubstr("status 3"), HasSubstr("Re = 1e+09"), HasSubstr("16 x 16 cells"),
                    HasSubstr("Try a lower")));
  EXPECT_THAT(
      failure_of([] {
        solve(cavity, {"scheme.name=picard", "scheme.relaxation=[1,1,1]", "equation.reynolds=1"});
      }),
      AllOf(HasSubstr("status 3"), HasSubstr("no headway"), HasSubstr("scheme.relaxation")));
  EXPECT_THAT(failure_of([] { solve(cavity, {"solver.method=sor"}); }),
              AllOf(HasSubstr("status 2"), HasSubstr("does not suit")));
}

TEST(SteadyFlowOnRanks, AgreeWithOneRank) {
  const std::vector<std::pair<std::string, Settings>> cases{
      {cavity, {"grid.cells=[83, 80]", "scheme.wall_vorticity=jensen"}},
      {channel, {}},
      {kovasznay, {"scheme.name=picard"}}};
  for (const int count : {2, 5}) {
    on_ranks(count, [&](const Communicator& ranks) {
      for (const auto& [text, settings] : cases) {
        const Solution shared = solve(text, settings, ranks);
        if (!ranks.is_root()) continue;
        EXPECT_LT(largest_gap(shared, solve(text, settings), "psi"), 1e-8) << count << text;
      }
    });
  }
}

}  // namespace courant::test::steady_flow_test
