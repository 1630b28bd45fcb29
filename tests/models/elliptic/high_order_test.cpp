#include <gmock/gmock.h>

#include <numbers>

#include "support/ranks.hpp"
#include "support/solve.hpp"

namespace courant::test::high_order_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

const std::string square = R"toml(
grid = { x = [0, 1], y = [0, 1], cells = 16 }
equation = { type = "elliptic", manufactured = true }
exact.u = "exp(x - y/2) * sin(3*x + 2*y)"
boundary.all = "exact"
solver.tolerance = 1e-14
)toml";

const std::string line = R"toml(
grid = { x = [0, 1], cells = 16 }
equation = { type = "elliptic", manufactured = true }
exact.u = "exp(x) * sin(3*x)"
boundary.all = "exact"
solver.tolerance = 1e-14
)toml";

const Settings cube{"grid.z=[0, 0.7]", "exact.u=exp(x - y/2 + z) * sin(3*x + 2*y - z)"};
const Settings slopes{
    R"(boundary.x_min={type="neumann", value="exact"})",
    R"(boundary.x_max={type="flux", value="exact"})",
    R"(boundary.y_min={type="robin", coefficient="2 + x", value="exact"})",
};
const Settings periodic{"boundary.x=periodic", "exact.u=exp(sin(2*pi*x) - y) * cos(2*y)"};
const Settings varying{"equation.diffusivity=2 + sin(2*x + y)", R"(equation.velocity=["3*y", -2])",
                       "equation.reaction=1 + x"};

Settings on(const std::string& scheme, int cells) {
  return {"scheme.name=" + scheme, fmt::format("grid.cells={}", cells)};
}

/// The order of the largest error, from `cells` to twice as many.
double order(const std::string& scheme, const Settings& settings, int cells = 24,
             const std::string& text = square) {
  const auto error = [&](int count) {
    return solve(text, settings + on(scheme, count)).errors.at("u").linf;
  };
  return std::log2(error(cells) / error(2 * cells));
}

struct Scheme {
  std::string name;
  double order;
};

class HighOrder : public testing::TestWithParam<Scheme> {
 protected:
  /// Closures at the sides may add errors of a higher order, which die away faster.
  void expect_order(const Settings& settings) {
    const double observed = order(GetParam().name, settings);
    EXPECT_GT(observed, GetParam().order - 0.25);
    EXPECT_LT(observed, GetParam().order + 1.1);
  }
};

INSTANTIATE_TEST_SUITE_P(, HighOrder,
                         testing::Values(Scheme{"compact4", 4}, Scheme{"compact6", 6},
                                         Scheme{"kreiss", 4}),
                         [](const auto& test) { return test.param.name; });

TEST_P(HighOrder, DirichletSides) { expect_order({}); }
TEST_P(HighOrder, NeumannFluxAndRobinSides) { expect_order(slopes); }
TEST_P(HighOrder, PeriodicAxis) { expect_order(periodic); }
TEST_P(HighOrder, VaryingReaction) { expect_order({"equation.reaction=30*x*y - 5"}); }
TEST_P(HighOrder, DiffusivityPerAxis) {
  expect_order(slopes + Settings{"equation.diffusivity=[1, 4]", "grid.y=[0, 2]"});
}
TEST_P(HighOrder, SourceThatUsesTheField) {
  expect_order({"equation.source=-exp(u)"});
  expect_order(slopes + Settings{"equation.source=-u/2 - sin(u)/4", "solver.nonlinear=picard"});
}
TEST_P(HighOrder, SingularProblems) {
  expect_order({"boundary.all=periodic", "exact.u=sin(2*pi*x) * cos(4*pi*y)"});
  expect_order({"boundary.all=neumann", "exact.u=cos(pi*x) * cos(2*pi*y)"});
}

TEST_P(HighOrder, IterationsDoNotGrowWithTheGrid) {
  const auto iterations = [&](int cells) {
    const Settings settings = slopes + on(GetParam().name, cells);
    return solve(square, settings + Settings{"solver.tolerance=1e-10"}).solver.iterations;
  };
  EXPECT_LE(iterations(97), iterations(16) + 3);
}

TEST_P(HighOrder, ScalesWithItsData) {
  const auto centre = [&](double diffusivity, double source) {
    const Settings data{"equation.manufactured=false", "boundary.all=0",
                        fmt::format("equation.diffusivity={}", diffusivity),
                        fmt::format("equation.source={}", source)};
    return solve(square, data + on(GetParam().name, 16)).at("u", {8, 8, 0}) * diffusivity / source;
  };
  for (const double scale : {1e-20, 1e20}) {
    EXPECT_NEAR(centre(1, scale), centre(1, 1), 1e-12);
    EXPECT_NEAR(centre(scale, 1), centre(1, 1), 1e-12);
  }
}

TEST_P(HighOrder, FailsIfCutShort) {
  const Settings settings = on(GetParam().name, 16) + Settings{"solver.max_iterations=1"};
  EXPECT_THAT(failure_of([&] { solve(square, settings); }),
              AllOf(StartsWith("status 3"), HasSubstr("did not converge")));
}

TEST(FourthOrder, InOneAndThreeDimensionsWithUnequalSpacings) {
  const Settings robin{R"(boundary.x_max={type="robin", coefficient=3, value="exact"})"};
  for (const std::string scheme : {"compact4", "kreiss"}) {
    EXPECT_GT(order(scheme, robin, 48, line), 3.75) << scheme;
    EXPECT_GT(order(scheme, {"grid.y=[0, 0.5]"}), 3.75) << scheme;
    EXPECT_GT(order(scheme, cube + slopes, 12), 3.75) << scheme;
  }
}

TEST(Kreiss, VaryingCoefficientsAndConvection) {
  EXPECT_GT(order("kreiss", varying), 3.75);
  EXPECT_GT(order("kreiss", varying + slopes), 3.75);
}

// A sine is an eigenfunction of every δ², with the factor −σ = −4 sin²(kh/2), so each scheme's
// answer is known in closed form.
TEST(HighOrderSymbols, AreThoseOfTheSchemes) {
  const double h = 1.0 / 8;
  const double sx = 4 * std::pow(std::sin(std::numbers::pi * h), 2);
  const double sy = 4 * std::pow(std::sin(2 * std::numbers::pi * h), 2);
  const double nine_points = (sx + sy - sx * sy / 6) / (h * h);
  const double weighting = 1 - (sx + sy) / 12;
  const std::map<std::string, double> amplitudes{
      {"compact4", weighting / nine_points},
      {"compact6", (weighting - (sx * sx + sy * sy) / 240 + sx * sy / 90) / nine_points},
      {"kreiss", h * h / (sx / (1 - sx / 12) + sy / (1 - sy / 12))}};
  const Settings wave{"equation.manufactured=false", "boundary.all=periodic",
                      "equation.source=cos(2*pi*x) * cos(4*pi*y)"};
  for (const auto& [scheme, amplitude] : amplitudes) {
    EXPECT_NEAR(solve(square, wave + on(scheme, 8)).at("u", {0, 0, 0}), amplitude, 1e-13) << scheme;
  }
}

TEST(HighOrderRefusals, NameTheNeedAndAnotherScheme) {
  const auto expect = [](const std::string& scheme, const Settings& settings,
                         const std::string& need, const std::string& other) {
    EXPECT_THAT(failure_of([&] { solve(square, on(scheme, 16) + settings); }),
                AllOf(StartsWith("status 2"), HasSubstr(need), HasSubstr("Choose \"" + other)));
  };
  expect("compact4", {"equation.diffusivity=1 + x"}, "constant diffusivity", "kreiss");
  expect("compact6", {"equation.velocity=[1, 0]"}, "without velocity", "kreiss");
  expect("compact6", {"grid.y=[0, 2]"}, "equal spacings", "compact4");
  expect("compact6", {"equation.diffusivity=[1, 4]"}, "sqrt(Kx/Ky)", "compact4");
  expect("compact6", cube, "2D", "compact4");
  for (const std::string scheme : {"compact4", "compact6", "kreiss"}) {
    const auto expect_second_order = [&](const Settings& settings, const std::string& need) {
      expect(scheme, settings, need, "second-order");
    };
    expect_second_order({"grid.centering=cell"}, "centering");
    expect_second_order({R"(grid.x={range=[0, 1], map="s^2"})"}, "equal intervals along x");
    expect_second_order({"grid.region=x + y < 1.5"}, "region");
    expect_second_order({"equation.diffusivity=1 + u^2"}, "does not use u");
    expect_second_order({"equation.diffusivity=if(x < 0.5, 1, 10)"}, "jumps");
    expect_second_order({R"(boundary.x_min={type="flux", value="-u^4"})"}, "flux on x_min");
    expect_second_order({R"(boundary.x_min=[{type="neumann", where="y < 0.5"}, "exact"])"},
                        "all of x_min");
  }
}

TEST(HighOrderOnRanks, AgreeWithOneRank) {
  const std::vector<Settings> cases{
      on("compact4", 15),
      on("compact6", 36) + slopes,
      on("kreiss", 30) + varying + periodic,
      on("compact4", 28) + cube + slopes,
      on("kreiss", 29) + slopes + Settings{"equation.source=-exp(u)"},
  };
  for (const Settings& settings : cases) {
    for (const int count : {4, 7}) {
      on_ranks(count, [&](const Communicator& ranks) {
        const Solution shared = solve(square, settings, ranks);
        if (!ranks.is_root()) return;
        EXPECT_THAT(shared.fields.at("u"), testing::Pointwise(testing::DoubleNear(1e-10),
                                                              solve(square, settings).fields["u"]));
      });
    }
  }
}

}  // namespace
}  // namespace courant::test::high_order_test
