// The linear solvers, as a case reaches them.
#include "base/runtime.hpp"
#include "linear/packages.hpp"
#include "models/elliptic/elliptic_cases.hpp"
#include "support/ranks.hpp"

namespace courant::test::solver_test {
namespace {

/// PETSc must start on all ranks at once, before any test here uses it on a group of them.
class PetscOnAllRanks : public testing::Environment {
  void SetUp() override { use_petsc(Communicator(MPI_COMM_WORLD), ""); }
};
const testing::Environment* const petsc = testing::AddGlobalTestEnvironment(new PetscOnAllRanks);

void expect_iterations(Index most, const Settings& settings,
                       const Communicator& ranks = Communicator(MPI_COMM_SELF)) {
  SCOPED_TRACE(fmt::format("{} on {} ranks", describe(settings), ranks.size()));
  const auto check = [&] {
    const SolverTally tally = solve(square, settings, ranks).solver;
    // Under strong convection, GAMG may have to start again with plain aggregates.
    const bool has_gamg_for_hypre =
        !petsc_has("hypre") && tally.method.starts_with("gmres with algebraic");
    EXPECT_LE(tally.iterations, has_gamg_for_hypre ? 3 * most : most) << tally.method;
  };
  EXPECT_EQ(failure_of(check), "no error");
}

TEST(Multigrid, TakesTwelveCyclesAtMost) {
  for (const std::string centering : {"grid.centering=node", "grid.centering=cell"}) {
    for (const int n : {33, 64, 97, 100, 129, 257}) {
      expect_iterations(12, {centering, cells(n)});
      expect_iterations(12, {centering, cells(n), "boundary.x=neumann"});
      if (n <= 100) expect_iterations(12, {centering, cells(n), "grid.z=[0,1]"});
    }
  }
}

TEST(EllipticOnRanks, MultigridTakesTwelveCyclesAtMost) {
  for (int count = 2; count <= 7; ++count) {
    on_ranks(count, [](const Communicator& ranks) {
      for (const int n : {33, 64, 97, 100, 129, 257}) expect_iterations(12, {cells(n)}, ranks);
      expect_iterations(12, {cells(97), "grid.centering=cell"}, ranks);
      expect_iterations(12, {cells(33), "grid.z=[0,1]"}, ranks);
    });
  }
}

TEST(DefaultSolver, NeedsNoTuning) {
  const std::string jump = "equation.diffusivity=if(abs(x - 0.5) < 0.21 && abs(y - 0.4) < 0.17, ";
  const std::vector<Settings> problems{{"grid.cells=[1000,37]"},
                                       {"grid.x=[0,16]"},
                                       {"grid.y=[0,1000]"},
                                       {"equation.diffusivity=[1,1e-6]"},
                                       {R"(grid.y={ range = [0, 1], map = "s^3" })"},
                                       {jump + "1e6, 1)"},
                                       {jump + "1e-6, 1)"},
                                       {"equation.velocity=[1e5,-3e4]"},
                                       {R"(equation.velocity=["1000*y - 500", "500 - 1000*x"])"},
                                       {"equation.reaction=1e6"},
                                       {"equation.reaction=-15"},
                                       {"grid.region=(x - 0.5)^2 + (y - 0.5)^2 < 0.2"}};
  for (const Settings& problem : problems) {
    for (const int n : {64, 97, 200}) expect_iterations(40, Settings{cells(n)} + problem);
  }
}

TEST(DefaultSolver, SolvesAnIndefiniteProblem) {
  const Settings problem{"equation.reaction=-1000", cells(64)};
  EXPECT_LT(largest_difference(solve(square, problem),
                               solve(square, problem + Settings{"solver.method=direct"})),
            1e-9);
}

TEST(DefaultSolver, StopsAtRoundingLevel) {
  SteadySolve run(parse_case(square, "test.toml", {{cells(4096)}, {}}),
                  Communicator(MPI_COMM_SELF));
  run.start();
  run.run_to_end();
  EXPECT_NEAR(run.survey().maxima[0], 0.0736713533, 1e-8);  // from the Fourier series
}

TEST(Scaling, OfTheDataScalesTheAnswer) {
  const auto scaled = [](double size, const Settings& problem) {
    return solve(square, problem + Settings{fmt::format("parameters.c={}", size)});
  };
  for (const Settings& problem :
       {Settings{"equation.source=c"},
        {"equation.source=0", "boundary.all=c*x*y"},
        {"equation.source=c*cos(pi*x)", "boundary.all=neumann"},
        {"equation.source=3*c*exp(u/c)"},
        {"equation.source=3*c*exp(u/c)", "solver.nonlinear=picard"},
        {"equation.source=0", "equation.diffusivity=1 + (u/c)^2", "boundary.all=c*x*y"}}) {
    for (const double size : {1e-20, 1e20}) {
      EXPECT_LT(largest_difference(scaled(1, problem), scaled(size, problem), size), 1e-9)
          << describe(problem) << size;
    }
  }
  for (const std::string size : {"1e-20", "1e20"}) {
    const auto u = solve(square, {"equation.source=" + size, "equation.diffusivity=" + size});
    EXPECT_LT(largest_difference(solve(square), u), 1e-10);
  }
}

TEST(Scaling, AZeroRightSideReturnsAtOnce) {
  const auto u = solve(square, {"equation.source=0", "initial.u=x"});
  EXPECT_EQ(u.solver.iterations, 0);
  EXPECT_THAT(u.fields.at("u"), testing::Each(0));
}

TEST(EllipticOnRanks, EveryMethodGivesTheSameAnswer) {
  const Settings problem{cells(12), "equation.diffusivity=1 + x", "boundary.x_min=neumann"};
  for (const int count : {1, 3}) {
    on_ranks(count, [&](const Communicator& ranks) {
      const auto expected = solve(square, problem + Settings{"solver.method=direct"});
      for (const std::string& method : linear_methods) {
        const auto u = solve(square, problem + Settings{"solver.method=" + method}, ranks);
        EXPECT_LT(largest_difference(expected, u), 1e-9) << method;
      }
    });
  }
}

TEST(Methods, FullMultigridReachesTheAccuracyOfTheGrid) {
  const auto u = solve(manufactured, {cells(128), "solver.method=fmg"});
  EXPECT_LT(u.errors.at("u").l2, 2 * solve(manufactured, {cells(128)}).errors.at("u").l2);
}

TEST(Methods, OptionsChangeTheWorkButNotTheAnswer) {
  const auto expected = solve(square, {cells(32)});
  for (const std::string option :
       {"cycle=w", "smoother=jacobi", "smoother=zebra", "pre=0", "post=1", "restriction=injection",
        "petsc=-pc_type ilu -ksp_type bcgs", "petsc=-ksp_type preonly -pc_type lu",
        "petsc=-pc_type gamg", "petsc=-mg_levels_pc_type sor"}) {
    const auto u = solve(square, {cells(32), "solver." + option});
    EXPECT_LT(largest_difference(expected, u), 1e-9) << option;
    EXPECT_NE(u.solver.residual, expected.solver.residual) << option;
    EXPECT_THAT(u.warnings, testing::IsEmpty()) << option;
  }
  EXPECT_THAT(solve(square, {"solver.petsc=-ksp_monitr"}).warnings,
              testing::ElementsAre(testing::HasSubstr("-ksp_monitr")));
}

TEST(Failure, OfAResonantProblem) {
  // The reaction cancels the scheme's lowest eigenvalue.
  EXPECT_THAT(failure(square, {cells(64), "equation.reaction=-2*(128*sin(pi/128))^2"}),
              fails_with(3, "singular"));
}

TEST(Failure, OfALinearSolve) {
  EXPECT_THAT(failure(square, {"solver.method=jacobi", "solver.max_iterations=5"}),
              fails_with(3, "Jacobi", "5 iterations", "residual", "solver.max_iterations"));
  EXPECT_THAT(failure(square, {cells(64), "solver.max_iterations=2"}),
              fails_with(3, "multigrid", "2 iterations"));
}

}  // namespace
}  // namespace courant::test::solver_test
