// The second-order scheme against exact solutions and published values.
#include <numbers>

#include "models/elliptic/elliptic_cases.hpp"
#include "study/convergence/converge.hpp"

namespace courant::test::accuracy_test {
namespace {

const Settings centerings{"grid.centering=node", "grid.centering=cell"};
const std::string neumann = R"({ type = "neumann", value = "exact" })";
const std::string robin = R"({ type = "robin", coefficient = "1 + x", value = "exact" })";
const std::string flux = R"({ type = "flux", value = "exact" })";

double order(const std::string& text, const Settings& settings, int cells = 32) {
  const CaseSource source{
      text, "test.toml", {settings + Settings{fmt::format("grid.cells={}", cells)}, {}}};
  return converge(source, {.levels = 2}, Communicator(MPI_COMM_SELF)).orders.at("u").l2;
}

void expect_order_2(const std::string& text, const std::vector<Settings>& variants) {
  for (const Settings& variant : variants) {
    for (const std::string& centering : centerings) {
      const Settings settings = variant + Settings{centering};
      SCOPED_TRACE(describe(settings));
      EXPECT_EQ(failure_of([&] { EXPECT_NEAR(order(text, settings), 2, 0.15); }), "no error");
    }
  }
}

// Lu, Gu and Chen (1988), chapter 5: section 10.5, and exercises 1 and 2.
TEST(Textbook, MultigridExample) {
  const Settings problem{"equation.source=2", "boundary.all=x*(1 - x) + y*(1 - y)",
                         "solver.tolerance=1e-13"};
  for (const auto& [n, centre, quarter] :
       {std::tuple<Index, double, double>{16, 0.3531084668, 0.2847458810},
        {64, 0.3526856290, 0.2844477166},
        {256, 0.3526590650, 0.2844289364}}) {
    const auto u = solve(square, problem + Settings{fmt::format("grid.cells={}", n)});
    EXPECT_NEAR(u.at("u", {n / 2, n / 2, 0}), centre, 1e-9);
    EXPECT_NEAR(u.at("u", {n / 4, n / 4, 0}), quarter, 1e-9);
  }
}

TEST(Textbook, SmallPoissonProblems) {
  const Settings first{"grid.x=[-1,1]", "grid.y=[-1,1]", "equation.source=-16",
                       "solver.tolerance=1e-14"};
  EXPECT_NEAR(solve(square, first + Settings{"grid.cells=2"}).at("u", {1, 1, 0}), -4, 1e-12);
  const auto u = solve(square, first + Settings{"grid.cells=4"});
  EXPECT_NEAR(u.at("u", {2, 2, 0}), -4.5, 1e-12);
  EXPECT_NEAR(u.at("u", {1, 2, 0}), -3.5, 1e-12);
  EXPECT_NEAR(u.at("u", {3, 1, 0}), -2.75, 1e-12);

  const auto second = solve(square, {"grid.cells=2", "boundary.x_max=1", "scheme.boundary_order=1",
                                     R"(boundary.x_min={ type = "robin", coefficient = 1 })"});
  EXPECT_NEAR(second.at("u", {1, 1, 0}), 0.375, 1e-12);
  EXPECT_NEAR(second.at("u", {0, 1, 0}), 0.25, 1e-12);
}

TEST(SecondOrder, OnEveryKindOfSide) {
  expect_order_2(manufactured,
                 {{},
                  {"boundary.x=" + neumann},
                  {"boundary.all=" + robin},
                  {"boundary.y=" + flux, "equation.diffusivity=1 + x*y"},
                  {"boundary.all=" + neumann, "equation.reaction=1"},
                  {"boundary.x=periodic", "exact.u=exp(sin(2*pi*x) + y)"},
                  {"boundary.x_min=outflow", "exact.u=cos(2*x)*exp(y)"},
                  {R"(boundary.x_min=[{ type = "flux", value = "exact", where = "y < 0.5" }, )" +
                   robin + "]"}});
}

TEST(SecondOrder, OneSidedSidesLoseAnOrder) {
  EXPECT_NEAR(order(manufactured, {"boundary.x=" + neumann, "scheme.boundary_order=1"}), 1, 0.15);
}

TEST(SecondOrder, WithEveryTerm) {
  expect_order_2(manufactured,
                 {{R"x(equation.diffusivity=["1 + x^2", "0.1*exp(y)"])x"},
                  {"equation.reaction=-30"},
                  {"equation.diffusivity=exp(x + y)", "scheme.face_mean=arithmetic"},
                  {"equation.diffusivity=exp(x + y)", "scheme.face_mean=midpoint"},
                  {R"x(grid.x={ range = [0, 1], map = "(s + s^2)/2" })x", "boundary.x=" + robin},
                  {"equation.source=-u^3", "initial.u=0"},
                  {"equation.diffusivity=1 + u^2", "boundary.x=" + flux, "initial.u=2"}});
}

TEST(SecondOrder, WithEveryConvectionScheme) {
  const Settings flow{R"(equation.velocity=["3 + y", "-2*x - 1"])", "equation.diffusivity=1 + x"};
  for (const std::string scheme : {"exponential", "central", "samarskii", "allen-southwell"}) {
    expect_order_2(manufactured, {flow + Settings{"scheme.convection=" + scheme}});
  }
  EXPECT_NEAR(order(manufactured, flow + Settings{"scheme.convection=upwind"}), 1, 0.15);
}

TEST(SecondOrder, InEveryDimensionAndCoordinateSystem) {
  const std::string radial = R"(
    grid = { r = [0, 1] }
    equation = { type = "elliptic", manufactured = true, diffusivity = "1 + r^2" }
    boundary.all = "exact")";
  const Settings disc{"grid.coordinates=polar", R"(grid.theta=[0, "2*pi"])",
                      "boundary.theta=periodic", "exact.u=exp(x)*cos(2*y) + x*y"};
  expect_order_2(
      radial,
      {{"grid.coordinates=spherical", "exact.u=cos(2*r)"},
       {"grid.coordinates=polar", "exact.u=cos(2*r)"},
       {"grid.coordinates=axisymmetric", "grid.z=[0,1]", "exact.u=cos(2*r)*exp(z)"},
       disc,
       disc + Settings{"grid.r=[1,2]", "boundary.r_min=" + robin, R"(equation.velocity=[1, "r"])"},
       {"grid.coordinates=polar", "grid.r=[1,2]", "grid.theta=[0,1]", "exact.u=exp(x)*cos(2*y)",
        "boundary.theta=" + neumann}});
  EXPECT_NEAR(order(manufactured,
                    {"grid.z=[0,1]", "exact.u=sin(x + 2*y)*exp(z)", "boundary.z=" + robin}, 12),
              2, 0.15);
}

// These do not rest on the manufactured source.
TEST(SecondOrder, IsExactOnAParaboloidInRadialCoordinates) {
  const std::string ball = R"(
    grid = { r = [0, 1], cells = 64 }
    equation.type = "poisson"
    exact.u = "1 - r^2"
    boundary.all = 0)";
  const double pi = std::numbers::pi;
  for (const auto& [name, source, integral] :
       {std::tuple{"spherical", 6, 8 * pi / 15}, {"polar", 4, pi / 2}}) {
    const auto u = solve(ball, {fmt::format("grid.coordinates={}", name),
                                fmt::format("equation.source={}", source)});
    EXPECT_LT(u.errors.at("u").linf, 1e-9);
    EXPECT_NEAR(u.survey.totals[0], integral, 2e-3);
    EXPECT_NEAR(u.survey.maxima[0], 1, 1e-9);
    EXPECT_EQ(u.survey.minima[0], 0);
  }
}

const std::string disc = "grid.region=(x - 0.5)^2 + (y - 0.48)^2 < 0.2";
const std::string hole = "grid.region=(x - 0.5)^2 + (y - 0.48)^2 > 0.05";

TEST(Region, DirichletDataKeepOrder2) {
  expect_order_2(manufactured, {{disc}, {hole, "equation.diffusivity=1 + x"}});
}

TEST(Region, ShortleyWellerIsExactOnAQuadratic) {
  const auto u = solve(square, {disc, "grid.cells=23", "equation.source=-6", "boundary.all=exact",
                                "exact.u=x^2 + 2*y^2 - x*y", "solver.tolerance=1e-14"});
  EXPECT_LT(u.errors.at("u").linf, 1e-11);
  EXPECT_TRUE(std::isnan(u.at("u", {0, 0, 0})));
}

TEST(Region, OtherDataConverge) {
  for (const std::string& rule : {neumann, robin, flux}) {
    const auto error = [&](int cells) {
      const Settings settings{hole, "boundary.region=" + rule, fmt::format("grid.cells={}", cells)};
      return solve(manufactured, settings).errors.at("u").l2;
    };
    EXPECT_LT(error(128), error(16) / 6) << rule;
  }
}

const std::string rod = R"(
  grid = { x = [0, 1], cells = 10 }
  equation.type = "elliptic"
  boundary.all = "exact"
  solver.tolerance = 1e-14)";

TEST(Exactness, LayeredWall) {
  for (const std::string& centering : centerings) {
    const auto u = solve(rod, {centering, "equation.diffusivity=if(x < 0.33, 1, 0.001)",
                               "exact.u=if(x < 0.33, x, 0.33 + 1000*(x - 0.33))"});
    EXPECT_LT(u.errors.at("u").linf, 1e-9) << centering;
  }
}

TEST(Exactness, ExponentialFittingOfABoundaryLayer) {
  for (const double speed : {1.0, 50.0, 1e6}) {
    const auto u = solve(rod, {fmt::format("equation.velocity=[{}]", speed),
                               fmt::format("exact.u=exp({}*(x - 1))", speed)});
    EXPECT_LT(u.errors.at("u").linf, 1e-12) << speed;
  }
}

TEST(Exactness, KirchhoffMeanOfAVanishingDiffusivity) {
  const Settings problem{"equation.diffusivity=u", "boundary.all=sqrt(x)"};
  EXPECT_NEAR(solve(rod, problem).at("u", {1, 0, 0}), std::sqrt(0.1), 1e-11);
}

}  // namespace
}  // namespace courant::test::accuracy_test
