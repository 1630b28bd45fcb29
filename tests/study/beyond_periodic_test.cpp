// What analyze finds beyond the periodic grid: solver factors, the sides, and the case's own data.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <numbers>

#include "io/snapshot.hpp"
#include "study/analysis/boundary_spectrum.hpp"
#include "study/analysis/dissipation.hpp"
#include "study/analysis/solver_factors.hpp"
#include "support/solve.hpp"

namespace courant::test::beyond_periodic_test {

using std::numbers::pi;
using testing::HasSubstr;

Case case_of(const std::string& text, const Settings& settings) {
  return parse_case(text, "test.toml", {settings, {}});
}

CaseSource source_of(const std::string& text, const Settings& settings) {
  return {text, "test.toml", {settings, {}}};
}

SolverFactors factors(const Settings& settings) {
  return measure_solver_factors(case_of(R"(
    equation = {type = "elliptic", source = 1}
    grid = {x = [0, 1], y = [0, 1], cells = 4096}
    boundary.all = {type = "dirichlet", value = 0})",
                                        settings));
}

// Trottenberg, Oosterlee and Schüller (2001), chapters 2 to 4.
TEST(SolverFactors, DampedJacobiHasItsTextbookFactors) {
  const std::array two_grid{0.600, 0.360, 0.216, 0.137};
  for (int sweeps = 1; sweeps <= 4; ++sweeps) {
    const SolverFactors found =
        factors({"solver.smoother=jacobi", "solver.post=0", fmt::format("solver.pre={}", sweeps)});
    EXPECT_NEAR(*found.smoothing, 0.6, 1e-9);
    EXPECT_NEAR(*found.two_grid, two_grid[sweeps - 1], 2e-3);
  }
  EXPECT_NEAR(*factors({"solver.smoother=jacobi", "grid.z=[0,1]"}).smoothing, 5.0 / 7, 1e-9);
}

TEST(SolverFactors, RedBlackHasItsTextbookFactors) {
  // Half-injection is what goes without over-relaxation.
  const Settings plain{"solver.restriction=injection", "solver.pre=1", "solver.post=0"};
  EXPECT_NEAR(*factors(plain).smoothing, 0.25, 1e-9);
  EXPECT_NEAR(*factors(plain + Settings{"grid.z=[0,1]"}).smoothing, 4.0 / 9, 1e-9);
}

TEST(SolverFactors, SemiCoarseningSmoothsAnAnisotropicProblemLikeALine) {
  const SolverFactors found = factors({"solver.smoother=jacobi", "grid.y=[0,1e5]"});
  EXPECT_NEAR(*found.smoothing, 0.6, 1e-6);  // |1 − 2ω|
  EXPECT_LT(*found.two_grid, 0.2);
}

TEST(SolverFactors, ClassicalIterationsHaveYoungsFactors) {
  const auto rate = [](const Settings& settings) {
    return *factors(settings + Settings{"grid.cells=16"}).iteration;
  };
  const double jacobi = std::cos(pi / 16);
  EXPECT_NEAR(rate({"solver.method=jacobi"}), jacobi, 1e-6);
  EXPECT_NEAR(rate({"solver.method=gauss-seidel"}), jacobi * jacobi, 1e-6);
  EXPECT_NEAR(rate({"solver.method=line-jacobi"}), jacobi / (2 - jacobi), 1e-6);
  EXPECT_NEAR(rate({"solver.method=sor", "solver.omega=1.8"}), 0.8, 5e-3);
}

/// At the diffusion number 0.4.
BoundarySpectrum rod_spectrum(int cells, const Settings& settings = {}) {
  const double dt = 0.4 / cells / cells;
  const CaseSource rod = source_of(R"toml(
    equation = {type = "heat", diffusivity = 1}
    grid = {x = [0, 1], centering = "node"}
    initial.u = "sin(pi*x)"
    boundary.all = {type = "dirichlet", value = 0}
    scheme.name = "explicit"
    time.end = 1)toml",
                                   settings + Settings{fmt::format("grid.cells={}", cells)});
  return find_boundary_spectrum(rod, dt);
}

TEST(BoundarySpectrum, ExplicitHeatBetweenDirichletEndsHasItsKnownEigenvalues) {
  BoundarySpectrum spectrum = rod_spectrum(20);
  std::ranges::sort(spectrum.eigenvalues, {}, [](auto value) { return -value.real(); });
  ASSERT_EQ(spectrum.eigenvalues.size(), 19);
  for (int k = 1; k < 20; ++k) {
    const double exact = 1 - 1.6 * std::pow(std::sin(k * pi / 40), 2);
    EXPECT_LT(std::abs(spectrum.eigenvalues[k - 1] - exact), 1e-12);
  }
  EXPECT_EQ(spectrum.is_stable(), true);
}

// A mode (−r)^j that decays from a Robin end has r = √(1 + (αh)²) − αh.
TEST(BoundarySpectrum, AStrongRobinSideIsUnstableOnAGridOfAnySize) {
  for (const int cells : {40, 1'000'000}) {
    const BoundarySpectrum spectrum = rod_spectrum(
        cells,
        {fmt::format(R"(boundary.x_max={{type="robin", coefficient={}, value=0}})", 2 * cells)});
    EXPECT_NEAR(spectrum.radius, 0.8 * (1 + std::sqrt(5.0)) - 1, 1e-6);
    EXPECT_EQ(spectrum.is_stable(), false);
  }
}

const std::string expansion = R"toml(
  equation.type = "euler"
  grid = {x = [0, 1], cells = 200}
  initial = {rho = "if(x < 0.5, 27/7, 1)", u = "if(x < 0.5, 7/9, 3)", p = "if(x < 0.5, 155/21, 5/7)"}
  boundary.all = "outflow"
  time.end = 0.1)toml";

const std::array<Settings, 4> entropy_satisfying{{{"scheme.name=dissipative-corrected"},
                                                  {"scheme.name=godunov", "scheme.flux=roe"},
                                                  {"scheme.name=godunov"},
                                                  {"scheme.name=muscl-hancock"}}};

void expect_no_verdict(const BoundarySpectrum& spectrum) {
  EXPECT_EQ(spectrum.is_stable(), std::nullopt);
  EXPECT_THAT(spectrum.text(), HasSubstr("no verdict: the step is not linear"));
  const Json json = spectrum.json();
  EXPECT_EQ(json.at("stable").dump(), "null\n");
  EXPECT_EQ(json.at("spectral_radius").dump(), "null\n");
  EXPECT_THAT(json.at("reason").text(), testing::Optional(HasSubstr("not linear")));
}

// On flat data a limiter answers opposite disturbances oppositely, as a linear scheme does.
TEST(BoundarySpectrum, ALimiterOnFlatDataGetsNoVerdictButUpwindingDoes) {
  const auto spectrum_of = [](const std::string& scheme) {
    const CaseSource pipe = source_of(R"(
      equation = {type = "advection", velocity = [1]}
      grid = {x = [0, 1], cells = 20}
      initial.u = 0
      boundary.all = 0
      time.end = 1)",
                                      {"scheme.name=" + scheme});
    return find_boundary_spectrum(pipe, 0.025);
  };
  expect_no_verdict(spectrum_of("muscl-hancock"));
  expect_no_verdict(spectrum_of("weno5"));
  EXPECT_EQ(spectrum_of("upwind").is_stable(), true);
}

// Leapfrog is stable only if it stops leaping at the outflow, which in a sample is somewhere else.
TEST(BoundarySpectrum, ASampleClosesItsOutflowAsTheCaseDoes) {
  const CaseSource pipe = source_of(R"(
    equation = {type = "advection", velocity = [1]}
    grid = {x = [0, 1], cells = 1000}
    initial.u = 0
    boundary.all = 0
    scheme.name = "leapfrog"
    time.end = 1)",
                                    {});
  EXPECT_EQ(find_boundary_spectrum(pipe, 5e-4).is_stable(), true);
}

TEST(BoundarySpectrum, AGasGetsNoVerdict) {
  expect_no_verdict(find_boundary_spectrum(source_of(expansion, {}), 5e-4));
  const CaseSource piston = source_of(R"(
    equation.type = "lagrangian-gas"
    grid = {x = [0, 1], cells = 400}
    initial = {rho = 1.4, u = 0, p = 1}
    boundary = {x_min = {type = "wall", u = 1}, x_max = "wall"}
    time.end = 0.4)",
                                      {});
  expect_no_verdict(find_boundary_spectrum(piston, 2e-4));
}

TEST(Dissipation, UpwindLeavesTheExpansionJumpUndampedOnAGridOfAnySize) {
  for (const Settings& grid : {Settings{}, Settings{"grid.cells=1000000000"},
                               Settings{"grid.y=[0,1]", "grid.cells=2000", "initial.v=0"}}) {
    const auto survey =
        survey_dissipation(case_of(expansion, grid + Settings{"scheme.name=upwind"}));
    ASSERT_TRUE(survey->lets_expansion_shock_stand());
    EXPECT_NEAR(survey->worst[0].position[0], 0.5, 1e-12);
    EXPECT_EQ(survey->worst[0].number, 1);
    EXPECT_NEAR(survey->worst[0].dissipation, 0, 1e-12);
  }
  for (const Settings& scheme : entropy_satisfying) {
    const auto survey = survey_dissipation(case_of(expansion, scheme));
    EXPECT_EQ(survey->examined, 1);
    EXPECT_THAT(survey->worst, testing::IsEmpty()) << scheme[0];
  }
}

TEST(Dissipation, UpwindingPastItsLimitHasNegativeDiffusion) {
  const auto survey = survey_dissipation(case_of(R"toml(
    equation = {type = "conservation-law", flux = "2*u"}
    grid = {x = [0, 1], cells = 10}
    initial.u = "x"
    boundary.all = "periodic"
    scheme.name = "upwind"
    time = {end = 1, dt = 0.075})toml",
                                                 {}));
  EXPECT_EQ(survey->negative, 10);
  EXPECT_NEAR(survey->worst[0].dissipation, 2 * 0.1 * (1 - 1.5) / 2, 1e-12);
}

TEST(Dissipation, ASnapshotShowsWhetherTheJumpStillStands) {
  const Path path = Path(testing::TempDir()) / fmt::format("expansion-{}.h5", getpid());
  const auto survey_at_end = [&](const Settings& scheme) {
    Simulation run(case_of(expansion, scheme), Communicator(MPI_COMM_SELF));
    finish(run);
    std::vector<FieldSource> fields;
    for (const std::string& name : run.setup().problem.fields) {
      fields.push_back({name, [&run, field = fields.size()](const Box& box, double* out) {
                          run.model().read(field, box, out);
                        }});
    }
    write_snapshot(path, run.block(), {run.steps(), run.time()}, expansion, fields);
    return *survey_dissipation(run.setup(), path);
  };
  EXPECT_TRUE(survey_at_end({"scheme.name=upwind"}).lets_expansion_shock_stand());
  for (const Settings& scheme : entropy_satisfying) {
    EXPECT_FALSE(survey_at_end(scheme).lets_expansion_shock_stand()) << scheme[0];
  }
  EXPECT_EQ(survey_dissipation(case_of(expansion, {}), path)->snapshot_time, 0.1);
  EXPECT_THAT(failure_of([&] { survey_dissipation(case_of(expansion, {"grid.cells=50"}), path); }),
              HasSubstr("does not have the shape"));
  std::filesystem::remove(path);
}

}  // namespace courant::test::beyond_periodic_test
