// Problems that fix u only up to a constant. Each exact solution has a mean of zero.
#include "models/elliptic/elliptic_cases.hpp"
#include "support/ranks.hpp"

namespace courant::test::singular_test {
namespace {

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

}  // namespace
}  // namespace courant::test::singular_test
