// What an elliptic case may say, and what is written back.
#include "models/elliptic/elliptic_cases.hpp"

namespace courant::test::elliptic_input_test {
namespace {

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
  for (const std::string& method : linear_methods) variants.push_back({"solver.method=" + method});
  for (const std::string& method : nonlinear_methods) {
    variants.push_back({nonlinear_source, method});
  }
  for (const Settings& settings : variants) {
    const std::string resolved = parse_case(square, "test.toml", {settings, {}}).resolved;
    EXPECT_EQ(solve(resolved).fields, solve(square, settings).fields) << resolved;
  }
}

}  // namespace
}  // namespace courant::test::elliptic_input_test
