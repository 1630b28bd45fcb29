// The linear and nonlinear solvers, as a case reaches them.
#include "base/runtime.hpp"
#include "models/elliptic/elliptic_cases.hpp"
#include "support/ranks.hpp"

namespace courant::test::solver_test {
namespace {

/// PETSc must start on all ranks at once, before any test here uses it on a group of them.
class PetscOnAllRanks : public testing::Environment {
  void SetUp() override { use_petsc(Communicator(MPI_COMM_WORLD), ""); }
};
const testing::Environment* const petsc = testing::AddGlobalTestEnvironment(new PetscOnAllRanks);

std::string cells(int count) { return fmt::format("grid.cells={}", count); }

void expect_iterations(Index most, const Settings& settings,
                       const Communicator& ranks = Communicator(MPI_COMM_SELF)) {
  SCOPED_TRACE(fmt::format("{} on {} ranks", describe(settings), ranks.size()));
  const auto check = [&] {
    const SolverTally tally = solve(square, settings, ranks).solver;
    EXPECT_LE(tally.iterations, most) << tally.method;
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

const std::string nonlinear_source = "equation.source=3*exp(u)";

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

const Settings methods{"multigrid",    "amg", "direct", "cg",          "jacobi",
                       "gauss-seidel", "sor", "ssor",   "line-jacobi", "line-gauss-seidel",
                       "line-sor",     "adi"};

TEST(EllipticOnRanks, EveryMethodGivesTheSameAnswer) {
  const Settings problem{cells(12), "equation.diffusivity=1 + x", "boundary.x_min=neumann"};
  for (const int count : {1, 3}) {
    on_ranks(count, [&](const Communicator& ranks) {
      const auto expected = solve(square, problem + Settings{"solver.method=direct"});
      for (const std::string& method : methods) {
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

// Singular problems. Each exact solution has a mean of zero.

const std::vector<Settings> singular_problems{
    {"boundary.all=periodic", "exact.u=sin(2*pi*x)*cos(2*pi*y)"},
    {"boundary.all=periodic", "exact.u=sin(2*pi*x)*cos(2*pi*y)", "equation.velocity=[3,1]"},
    {R"(boundary.all={ type = "neumann", value = "exact" })",
     "exact.u=exp(x + y) - (exp(1) - 1)^2"},
    {R"(boundary.all={ type = "flux", value = "exact" })", "exact.u=exp(x + y) - (exp(1) - 1)^2",
     "grid.centering=cell", "equation.diffusivity=1 + x"},
    {R"(boundary.all={ type = "neumann", value = "exact" })", "exact.u=exp(x + y) - (exp(1) - 1)^2",
     R"(equation.velocity=["2 + y", -3])"}};

TEST(Singular, HasTheSolutionOfZeroMeanToSecondOrder) {
  for (const Settings& problem : singular_problems) {
    const auto coarse = solve(manufactured, problem + Settings{cells(24)});
    const auto fine = solve(manufactured, problem + Settings{cells(48)});
    EXPECT_NEAR(std::log2(coarse.errors.at("u").l2 / fine.errors.at("u").l2), 2, 0.1)
        << describe(problem);
    EXPECT_NEAR(fine.survey.totals[0], 0, 1e-13);
    EXPECT_THAT(fine.warnings, testing::IsEmpty());
  }
}

TEST(Singular, SuitsOtherMethods) {
  for (const Settings& problem : singular_problems) {
    for (const std::string method : {"amg", "direct", "sor", "jacobi"}) {
      SCOPED_TRACE(describe(problem) + method);
      const auto u = solve(manufactured, problem + Settings{"solver.method=" + method});
      EXPECT_LT(largest_difference(solve(manufactured, problem), u), 1e-7);
    }
  }
}

TEST(EllipticOnRanks, SingularProblemsHaveOneAnswer) {
  for (const int count : {2, 7}) {
    on_ranks(count, [](const Communicator& ranks) {
      for (const Settings& problem : singular_problems) {
        EXPECT_LT(
            largest_difference(solve(manufactured, problem), solve(manufactured, problem, ranks)),
            1e-7)
            << describe(problem);
      }
    });
  }
}

TEST(Singular, TakesAJumpInTheSourceForTruncationError) {
  for (int n = 10; n <= 70; n += 3) {
    const Settings problem{cells(n), "boundary.all=neumann", "equation.source=(x < 0.3) - 0.3"};
    EXPECT_EQ(failure(square, problem), "no error") << n;
  }
}

TEST(Singular, RefusesIncompatibleData) {
  EXPECT_THAT(failure(square, {R"(boundary.all={ type = "neumann", value = 0.5 })"}),
              fails_with(2, "incompatible", "integrates to 1 ", "sides to 2."));
  const Settings slight{"boundary.all=periodic", "equation.source=sin(2*pi*x) + 1e-4"};
  EXPECT_THAT(failure(square, slight), fails_with(2, "incompatible", "0.0001"));
  // These integrals cancel, but the flow weights the source.
  EXPECT_THAT(failure(square, {"boundary.all=neumann", "equation.source=x - 0.5",
                               "equation.velocity=[2,0]"}),
              fails_with(2, "incompatible", "weighted by the flow"));
}

// Nonlinear problems.

const Settings nonlinear_methods{"solver.nonlinear=newton", "solver.nonlinear=picard",
                                 "solver.nonlinear=newton-sor", "solver.nonlinear=sor-newton"};

TEST(Nonlinear, EveryMethodGivesTheSameAnswer) {
  for (const Settings& problem :
       {Settings{nonlinear_source},
        {"equation.diffusivity=1 + u^2", "boundary.all=x*y", "equation.source=0"},
        {R"x(boundary.x_min={ type = "flux", value = "0.5*(1 - u^4)" })x"},
        {nonlinear_source, "grid.region=x + y < 1.37"}}) {
    const auto expected = solve(square, problem);
    EXPECT_LE(expected.solver.nonlinear_iterations, 6);
    for (const std::string& method : nonlinear_methods) {
      const auto u = solve(square, problem + Settings{method});
      EXPECT_LT(largest_difference(expected, u), 1e-8) << describe(problem) << method;
      EXPECT_LE(u.solver.residual, 1e-10);
    }
  }
}

TEST(EllipticOnRanks, NonlinearSolversDoNotDependOnTheRanks) {
  on_ranks(4, [](const Communicator& ranks) {
    for (const std::string& method : nonlinear_methods) {
      const Settings problem{nonlinear_source, method, cells(10)};
      const auto alone = solve(square, problem);
      const auto shared = solve(square, problem, ranks);
      EXPECT_LT(largest_difference(alone, shared), 1e-9) << method;
      EXPECT_EQ(alone.solver.nonlinear_iterations, shared.solver.nonlinear_iterations) << method;
    }
  });
}

// Three sweeps by hand: each point takes u ← u − ω F/F′, with F = (2u − left − right)/h² − 3
// exp(u).
TEST(EllipticOnRanks, SorNewtonTakesScalarNewtonStepsInNaturalOrder) {
  constexpr int n = 8;
  std::vector<double> u(n + 1);
  for (int sweep = 0; sweep < 3; ++sweep) {
    for (int i = 1; i < n; ++i) {
      const double source = 3 * std::exp(u[i]);
      u[i] -= 1.5 * (n * n * (2 * u[i] - u[i - 1] - u[i + 1]) - source) / (2 * n * n - source);
    }
  }
  const Settings settings{nonlinear_source, cells(n), "solver.nonlinear=sor-newton",
                          "solver.omega=1.5", "solver.max_iterations=3"};
  for (const int count : {1, 3}) {
    on_ranks(count, [&](const Communicator& ranks) {
      SteadySolve run(parse_case(square, "test.toml", {settings, {"grid.y"}}), ranks);
      run.start();
      EXPECT_THAT(failure_of([&] { run.run_to_end(); }), fails_with(3, "max_iterations"));
      EXPECT_THAT(gather_field(run.model(), run.block(), 0),
                  testing::Pointwise(testing::DoubleNear(1e-14), u));
    });
  }
}

TEST(Nonlinear, NewtonCopesWithHardStarts) {
  const auto centre = [](const Settings& problem) {
    return solve(square, problem).at("u", {8, 8, 0});
  };
  // A full step would overflow, or leave the domain of the logarithm.
  EXPECT_NEAR(centre({"equation.source=1e8 - exp(u)"}), std::log(1e8), 1e-6);
  EXPECT_NEAR(centre({"equation.source=-log(u)", "boundary.all=neumann", "initial.u=20"}), 1, 1e-9);
  // The right side vanishes at the solution.
  EXPECT_NEAR(centre({"equation.source=1 - u^3", "boundary.all=neumann", "initial.u=3"}), 1, 1e-9);
  EXPECT_NEAR(centre({"equation.source=-u^3", "initial.u=5"}), 0, 1e-9);
}

TEST(Nonlinear, RoundingLevelCountsAsConverged) {
  for (const std::string& method : nonlinear_methods) {
    EXPECT_EQ(failure(square, {nonlinear_source, method, "solver.tolerance=1e-30"}), "no error");
  }
}

TEST(Nonlinear, TheFirstGuessPicksTheBranch) {
  // Bratu's problem in 1D: u(½) = 2 log cosh(θ/4), where θ = √(2λ) cosh(θ/4).
  const std::string slab = R"x(
    grid = { x = [0, 1], cells = 400 }
    equation = { type = "elliptic", source = "exp(u)" }
    boundary.all = 0)x";
  EXPECT_NEAR(solve(slab).survey.maxima[0], 2 * std::log(std::cosh(1.5171646 / 4)), 1e-5);
  EXPECT_NEAR(solve(slab, {"initial.u=4*sin(pi*x)"}).survey.maxima[0],
              2 * std::log(std::cosh(10.9387028 / 4)), 1e-4);
}

TEST(Nonlinear, SnesTakesOptions) {
  const auto full = solve(square, {nonlinear_source});
  const auto rough =
      solve(square, {nonlinear_source, "solver.petsc=-snes_rtol 0.1 -snes_linesearch_type basic"});
  EXPECT_LT(rough.solver.nonlinear_iterations, full.solver.nonlinear_iterations);
  EXPECT_THAT(rough.warnings, testing::IsEmpty());
  EXPECT_THAT(failure(square, {nonlinear_source, "solver.petsc=-snes_max_it 1"}),
              fails_with(3, "MAX_IT"));
  for (const std::string options :
       {"-snes_type newtontr", "-snes_lag_jacobian 3", "-pc_type lu", "-snes_mf_operator"}) {
    EXPECT_LT(
        largest_difference(full, solve(square, {nonlinear_source, "solver.petsc=" + options})),
        1e-8)
        << options;
  }
}

TEST(Failure, OfANonlinearProblemWithNoSolution) {
  for (const std::string& method : nonlinear_methods) {
    EXPECT_THAT(failure(square, {"equation.source=10*exp(u)", method}),
                fails_with(3, "no solution", "[initial]"));
  }
  EXPECT_THAT(failure(square, {"equation.source=1 - u^3", "boundary.all=neumann", "initial.u=0"}),
              fails_with(3, "singular", "[initial]"));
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

TEST(Failure, OfBadInputComesBeforeTheSolve) {
  const std::vector<std::pair<Settings, std::string>> cases{
      {{"equation.diffusivity=0"}, "must be positive"},
      {{"equation.diffusivity=x - 0.5"}, "positive"},
      {{"grid.region=x > 2"}, "region"},
      {{"equation.source=sin(t)"}, "has no time"},
      {{"equation.source=sqrt(x - 0.5)"}, "NaN at x = "},
      {{"equation.source=log(u)"}, "first guess"},
      {{"equation.manufactured=true"}, "[exact]"},
      {{"equation.diffusivity=1 + u^2", "boundary.all=neumann"}, "not unique"},
      {{"equation.velocity=[1]"}, "one per axis"},
      {{"initial.u=log(x - 0.5)"}, "initial.u"},
      {{"boundary.all=1/(x + y)"}, "x = 0, y = 0"},
      {{"boundary.all=neuman"}, R"(did you mean "neumann")"},
      {{"boundary.all=robin"}, "needs its coefficient"},
      {{R"(boundary.all={ type = "neumann", coefficient = 1 })"}, "no effect"},
      {{"scheme.boundary_order=3"}, "1 or 2"},
      {{"solver.omega=1.5"}, R"(no effect on the method "multigrid")"},
      {{"solver.method=sor", "solver.omega=2"}, "between 0 and 2"},
      {{"solver.method=fmg", "solver.tolerance=1e-3"}, "no effect"},
      {{"solver.method=adi", "grid.z=[0,1]"}, "2D"},
      {{"solver.pre=0", "solver.post=0"}, "must smooth"},
      {{"solver.nonlinear=picard"}, "no effect on a linear problem"},
      {{nonlinear_source, "solver.nonlinear=sor-newton", "solver.method=amg"}, "always uses"},
      {{nonlinear_source, "solver.petsc=-pc_type nonsense"}, "nonsense"},
      {{"solver.petsc=-ksp_type nonsense"}, "nonsense"}};
  for (const auto& [settings, words] : cases) {
    const auto start = [&settings = settings] {
      SteadySolve(parse_case(square, "test.toml", {settings, {}}), Communicator(MPI_COMM_SELF))
          .start();
    };
    EXPECT_THAT(failure_of(start), fails_with(2, words)) << describe(settings);
  }
}

TEST(ResolvedCase, RunsAgain) {
  std::vector<Settings> variants{{"solver.method=fmg"}};
  for (const std::string& method : methods) variants.push_back({"solver.method=" + method});
  for (const std::string& method : nonlinear_methods)
    variants.push_back({nonlinear_source, method});
  for (const Settings& settings : variants) {
    const std::string resolved = parse_case(square, "test.toml", {settings, {}}).resolved;
    EXPECT_EQ(solve(resolved).fields, solve(square, settings).fields) << resolved;
  }
}

}  // namespace
}  // namespace courant::test::solver_test
