#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

#include "models/elliptic/eigen/slepc.hpp"
#include "support/ranks.hpp"
#include "support/solve.hpp"

namespace courant::test::eigenvalue_test {
namespace {

using std::numbers::pi;
using testing::AllOf;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;
using testing::StartsWith;
using Values = std::vector<double>;

std::string drum(const std::string& grid) {
  return fmt::format("grid = {{ {} }}\nequation.type = 'eigenvalue'\nboundary.all = 0\n", grid);
}

const std::string line = drum("x = [0, 1], cells = 100");
const std::string square = drum("x = [0, 1], y = [0, 1], cells = 10");
const std::string cube = drum("x = [0, 1], y = [0, 1], z = [0, 1], cells = 12");
const std::string disc = drum("x = [-1, 1], y = [-1, 1], cells = 40, region = 'x^2 + y^2 < 1'");

/// The zeros of Bessel's functions that make the lowest modes of a disc.
const Values bessel_zeros{2.404825558, 3.831705970, 3.831705970,
                          5.135622302, 5.135622302, 5.520078110};

SteadyState modes(const std::string& text, std::size_t count, const Settings& settings = {},
                  const Communicator& ranks = Communicator(MPI_COMM_SELF)) {
  return solve(text, settings + Settings{fmt::format("equation.count={}", count)}, ranks);
}

/// The lowest eigenvalues of second differences on the unit box, where a line has these numbers of
/// half waves.
Values box_spectrum(int dimensions, int cells, const std::vector<int>& waves, std::size_t count) {
  Values sums{0};
  for (int axis = 0; axis < dimensions; ++axis) {
    Values longer;
    for (const int wave : waves) {
      const double own = std::pow(2 * cells * std::sin(wave * pi / (2 * cells)), 2);
      for (const double sum : sums) longer.push_back(sum + own);
    }
    sums = longer;
  }
  std::ranges::sort(sums);
  sums.resize(count);
  return sums;
}

void expect_spectrum(const std::string& text, const Settings& settings, const Values& expected) {
  EXPECT_THAT(modes(text, expected.size(), settings).eigenvalues,
              Pointwise(DoubleNear(1e-7), expected));
}

/// The largest relative error against the squares of `roots`.
double error_against(const Values& roots, const std::string& text, const Settings& settings) {
  const Values found = modes(text, roots.size(), settings).eigenvalues;
  double error = 0;
  for (std::size_t i = 0; i < roots.size(); ++i) {
    error = std::max(error, std::abs(found[i] / (roots[i] * roots[i]) - 1));
  }
  return error;
}

void expect_second_order(const Values& roots, const std::string& text, const Settings& more = {}) {
  const double coarse = error_against(roots, text, more + Settings{"grid.cells=32"});
  const double fine = error_against(roots, text, more + Settings{"grid.cells=64"});
  EXPECT_NEAR(std::log2(coarse / fine), 2, 0.2) << text;
}

// Lu, Gu and Chen (1988), chapter 5, section 9, with the modes (1, 3) and (1, 4) that they skip.
class WithSlepc : public testing::Test {
  void SetUp() override {
    if (!has_slepc()) GTEST_SKIP() << "this build has no SLEPc";
  }
};
using Eigenvalues = WithSlepc;
using Modes = WithSlepc;
using EigenvalueFailures = WithSlepc;
using EigenvaluesOnRanks = WithSlepc;

TEST_F(Eigenvalues, OfTheFivePointSquare) {
  const Values table{19.577,  47.985,  47.985,  76.393,  92.232, 92.232,
                     120.640, 120.640, 147.985, 147.985, 164.886};
  for (const std::string method : {"direct", "multigrid", "amg", "cg"}) {
    EXPECT_THAT(modes(square, table.size(), {"solver.method=" + method}).eigenvalues,
                Pointwise(DoubleNear(1e-3), table));
  }
}

TEST_F(Eigenvalues, EveryMultipleOneIsFound) {
  expect_spectrum(cube, {}, box_spectrum(3, 12, {1, 2, 3, 4}, 18));
  expect_spectrum(cube, {"boundary.all=periodic", "solver.method=multigrid"},
                  box_spectrum(3, 12, {0, 2, 2}, 9));
}

TEST_F(Eigenvalues, ByOtherMethodsOfSlepc) {
  for (const std::string type : {"arnoldi", "lobpcg", "gd"}) {
    expect_spectrum(square, {"solver.petsc=-eps_type " + type}, box_spectrum(2, 10, {1, 2}, 4));
  }
}

TEST_F(Eigenvalues, AllOfASmallGrid) {
  expect_spectrum(square, {"grid.cells=4"}, box_spectrum(2, 4, {1, 2, 3}, 9));
  expect_spectrum(line, {"grid.cells=2"}, {8});
}

TEST_F(Eigenvalues, ZeroAndNegativeOnes) {
  Values expected = box_spectrum(2, 10, {0, 1, 2}, 5);
  expect_spectrum(square, {"boundary.all=neumann"}, expected);
  for (double& value : expected) value -= 500;
  expect_spectrum(square, {"boundary.all=neumann", "grid.centering=cell", "equation.reaction=-500"},
                  expected);
  // A side that feeds the solution binds the mode exp(−20 x).
  const Settings feeding{"grid.cells=2000", "boundary.x_min={type='robin', coefficient=-20}"};
  EXPECT_NEAR(modes(line, 1, feeding).eigenvalues[0], -400, 0.02);
}

TEST_F(Eigenvalues, OfTheOscillatorAndOfHydrogen) {
  const Settings oscillator{"grid.x=[-8, 8]", "grid.cells=2000", "equation.reaction=x^2"};
  EXPECT_THAT(modes(line, 4, oscillator).eigenvalues, Pointwise(DoubleNear(2e-4), {1, 3, 5, 7}));
  const std::string atom = drum("coordinates = 'spherical', r = [0, 60], centering = 'cell'");
  const Settings coulomb{"equation.reaction=-2/r", "solver.max_iterations=20"};
  const auto errors = [&](int cells) {
    Values levels =
        modes(atom, 3, coulomb + Settings{fmt::format("grid.cells={}", cells)}).eigenvalues;
    for (int n = 1; n <= 3; ++n) levels[n - 1] += 1.0 / (n * n);
    return levels;
  };
  const Values coarse = errors(1500);
  const Values fine = errors(3000);
  // The well's singularity costs a logarithm.
  for (std::size_t i = 0; i < 3; ++i) EXPECT_NEAR(std::log2(coarse[i] / fine[i]), 1.85, 0.2);
}

TEST_F(Eigenvalues, OfRoundBodies) {
  expect_second_order(bessel_zeros, disc);
  for (const std::string centering : {"node", "cell"}) {
    const Settings at{"grid.centering=" + centering};
    expect_second_order(bessel_zeros,
                        drum("coordinates = 'polar', r = [0, 1], theta = [0, '2*pi']"),
                        at + Settings{"boundary.theta=periodic"});
    expect_second_order({pi, 2 * pi}, drum("coordinates = 'spherical', r = [0, 1]"), at);
    expect_second_order({std::hypot(bessel_zeros[0], pi), std::hypot(bessel_zeros[5], pi)},
                        drum("coordinates = 'axisymmetric', r = [0, 1], z = [0, 1]"), at);
  }
}

TEST_F(Eigenvalues, ByTheHighOrderSchemes) {
  const Values roots{pi * std::hypot(0.5, 1), pi * std::hypot(1.5, 1), pi * std::hypot(0.5, 2)};
  for (const auto& [scheme, order] : {std::pair{"compact4", 4}, {"compact6", 6}, {"kreiss", 4}}) {
    const Settings named{fmt::format("scheme.name={}", scheme)};
    const auto error = [&](int cells) {
      const Settings grid{"boundary.x_min=neumann", fmt::format("grid.cells={}", cells)};
      return error_against(roots, square, named + grid);
    };
    EXPECT_GT(std::log2(error(20) / error(40)), order - 0.3) << scheme;
    const Values found = modes(square, 3, named + Settings{"grid.cells=6"}).eigenvalues;
    EXPECT_NEAR(found[1], found[2], 1e-9) << scheme;
    EXPECT_NEAR(found[1], 5 * pi * pi, 0.5) << scheme;
  }
}

TEST_F(Eigenvalues, OfADiscWithAFreeEdge) {
  const Values found = modes(disc, 3, {"boundary.all=neumann", "grid.cells=64"}).eigenvalues;
  const double second = std::pow(1.841183781, 2);  // the first zero of J₁′
  EXPECT_NEAR(found[0], 0, 1e-8);
  EXPECT_NEAR(found[1], second, 0.01 * second);
  EXPECT_NEAR(found[2], second, 0.01 * second);
}

TEST_F(Eigenvalues, ScaleWithTheProblem) {
  const double lowest = box_spectrum(2, 10, {1}, 1)[0];
  for (const double scale : {1e-20, 1e20}) {
    const Settings scaled{fmt::format("equation.diffusivity={}", scale)};
    EXPECT_NEAR(modes(square, 2, scaled).eigenvalues[0] / scale, lowest, 1e-9);
  }
}

TEST_F(Modes, AreNormalisedWithAFixedSign) {
  const Settings exact{"exact.mode_1=sqrt(2) * sin(pi*x)", "exact.mode_2=sqrt(2) * sin(2*pi*x)"};
  const Solution solution = modes(line, 2, exact);
  EXPECT_LT(solution.errors.at("mode_1").linf, 1e-8);
  EXPECT_LT(solution.errors.at("mode_2").linf, 1e-8);
}

// The modes of a double eigenvalue may be any pair, but each must solve the difference equation.
TEST_F(Modes, SolveTheEquationWhereItIsUnsymmetric) {
  const SteadyState solution = modes(disc, 6);
  for (std::size_t i = 0; i < 6; ++i) {
    const auto u = [&](Index x, Index y) {
      return solution.at(fmt::format("mode_{}", i + 1), {x, y, 0});
    };
    const double laplacian = 400 * (u(24, 13) + u(26, 13) + u(25, 12) + u(25, 14) - 4 * u(25, 13));
    EXPECT_NEAR(-laplacian, solution.eigenvalues[i] * u(25, 13), 1e-6);
    EXPECT_TRUE(std::isnan(u(0, 0)));
  }
}

TEST_F(EigenvalueFailures, NameTheCause) {
  const auto expect = [](const Settings& settings, int status, const std::string& cause) {
    EXPECT_THAT(failure_of([&] { solve(square, settings); }),
                AllOf(StartsWith(fmt::format("status {}", status)), HasSubstr(cause)));
  };
  expect({"boundary.x_min=1"}, 2, "must be 0");
  expect({"equation.diffusivity=1 + u"}, 2, "linear");
  expect({"equation.source=1"}, 2, "no effect");
  expect({"equation.count=82"}, 2, "only 81 unknowns");
  expect({"equation.count=1e9"}, 2, "at most");
  expect({"solver.method=fmg"}, 2, "multigrid");
  expect({"solver.petsc=-eps_largest_real"}, 2, "always the lowest");
  expect({"solver.method=cg", "solver.max_iterations=2"}, 3, "did not converge");
  expect({"solver.petsc=-eps_max_it 1 -eps_ncv 3"}, 3, "eigenvalues did not converge");
}

TEST_F(EigenvaluesOnRanks, AndTheirModesAgreeWithOneRank) {
  const auto compare = [](const std::string& text, const Settings& settings, int count) {
    on_ranks(count, [&](const Communicator& ranks) {
      const SteadyState shared = modes(text, 5, settings, ranks);
      if (!ranks.is_root()) return;
      const SteadyState alone = modes(text, 5, settings);
      EXPECT_THAT(shared.eigenvalues, Pointwise(DoubleNear(1e-7), alone.eigenvalues));
      for (const auto& [name, values] : alone.fields) {
        EXPECT_THAT(shared.fields.at(name),
                    Pointwise(testing::NanSensitiveDoubleNear(1e-6), values));
      }
    });
  };
  compare(disc, {}, 7);
  compare(cube, {"solver.method=multigrid"}, 2);
  compare(square, {"grid.cells=5"}, 4);
  compare(square, {"scheme.name=compact4"}, 3);
}

}  // namespace
}  // namespace courant::test::eigenvalue_test
