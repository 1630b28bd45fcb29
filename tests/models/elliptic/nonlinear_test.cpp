// The nonlinear solvers, as a case reaches them.
#include "models/elliptic/elliptic_cases.hpp"
#include "support/ranks.hpp"

namespace courant::test::nonlinear_test {
namespace {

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

// Three sweeps by hand: u ← u − ω F/F′ at each point, with F = (2u − left − right)/h² − 3 exp(u).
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
  for (const std::string options : {"-snes_lag_jacobian 3", "-pc_type lu", "-snes_mf_operator"}) {
    EXPECT_LT(
        largest_difference(full, solve(square, {nonlinear_source, "solver.petsc=" + options})),
        1e-8)
        << options;
  }
}

TEST(Nonlinear, TakesATrustRegionOrRefusesIt) {
  const Settings settings{nonlinear_source, "solver.petsc=-snes_type newtontr"};
  if (failure(square, settings) != "no error") {  // from PETSc 3.19
    EXPECT_THAT(failure(square, settings), fails_with(2, "newtontr", "transpose"));
  } else {
    EXPECT_LT(largest_difference(solve(square, {nonlinear_source}), solve(square, settings)), 1e-8);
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

}  // namespace
}  // namespace courant::test::nonlinear_test
