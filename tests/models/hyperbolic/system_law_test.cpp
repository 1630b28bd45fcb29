#include <gmock/gmock.h>

#include <random>

#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/formula/system_formulas.hpp"
#include "models/hyperbolic/gas/riemann_problem.hpp"
#include "support/solve.hpp"

namespace courant::test::system_law_test {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using ::testing::StartsWith;
using Entries = std::vector<double>;

/// A matrix with these eigenvalues, hidden by random shears and by units up to `unit_range` apart.
Entries matrix_with_speeds(const Entries& speeds, double unit_range, std::mt19937& random) {
  const std::size_t size = speeds.size();
  std::uniform_real_distribution<double> uniform(-0.5, 0.5);
  Entries a(size * size);
  for (std::size_t k = 0; k < size; ++k) a[k * size + k] = speeds[k];
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      const double shear = i == j ? 0 : uniform(random);
      for (std::size_t n = 0; n < size; ++n) a[i * size + n] += shear * a[j * size + n];
      for (std::size_t n = 0; n < size; ++n) a[n * size + j] -= shear * a[n * size + i];
    }
  }
  for (std::size_t i = 0; i < size; ++i) {
    const double unit = std::pow(unit_range, uniform(random));
    for (std::size_t n = 0; n < size; ++n) {
      a[i * size + n] *= unit;
      a[n * size + i] /= unit;
    }
  }
  return a;
}

/// The largest error in A = R Λ L and I = R L, in units that the matrix itself suggests.
double decomposition_error(const Entries& a, const Eigensystem& waves) {
  const std::size_t size = waves.speeds.size();
  double worst = 0;
  for (std::size_t entry = 0; entry < a.size(); ++entry) {
    double product = -a[entry];
    double identity = entry % (size + 1) == 0 ? -1 : 0;
    double unit = std::abs(a[entry]) + std::abs(identity) + 1e-300;
    for (std::size_t k = 0; k < size; ++k) {
      const double term =
          waves.right[entry / size * size + k] * waves.left[k * size + entry % size];
      product += waves.speeds[k] * term;
      identity += term;
      unit += std::abs(term);
    }
    worst = std::max({worst, std::abs(product) / unit, std::abs(identity) / unit});
  }
  return worst;
}

const std::vector<Entries> sample_spectra{
    {-1, 2},
    {0, 1, 3},
    {-1, 0.5, 0.5},
    {0, 0, 2},
    {-1, 0, 0, 1},
    {1, 2, 2, 2, 3},
    {-3, -2, -1, 0, 1, 2, 3},
    {-2, -1, -1, 0, 0, 0, 1, 1, 2},
    {-6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6},
};

TEST(Eigensystem, RecoversSpeedsRepeatedOrNotInAnyUnits) {
  std::mt19937 random(1928);
  for (const Entries& speeds : sample_spectra) {
    for (int trial = 0; trial < 40; ++trial) {
      const Entries a = matrix_with_speeds(speeds, trial % 2 == 0 ? 1 : 1e8, random);
      const Eigensystem waves(a);
      ASSERT_EQ(waves.defect, "") << speeds.size() << " speeds, trial " << trial;
      // A double root of a cubic is found to the square root of rounding.
      ASSERT_THAT(waves.speeds, Pointwise(DoubleNear(2e-7), speeds));
      ASSERT_LT(decomposition_error(a, waves), 1e-5) << speeds.size() << " speeds, trial " << trial;
    }
  }
}

TEST(Eigensystem, NamesWhatIsNotHyperbolic) {
  const auto defect = [](const Entries& matrix) { return Eigensystem(matrix).defect; };
  EXPECT_THAT(defect({0, 1, -1, 0}), HasSubstr("complex"));
  EXPECT_THAT(defect({0, 1, 0, 0, 0, 1, 1, 0, 0}), HasSubstr("complex"));
  EXPECT_THAT(defect({0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0}), HasSubstr("complex"));
  EXPECT_THAT(defect({2, 1, 0, 2}), HasSubstr("too few eigenvectors"));
  EXPECT_THAT(defect({0, 1, -0.09, 0.6}), HasSubstr("too few eigenvectors"));
  EXPECT_THAT(defect({0, 1, NAN, 0}), HasSubstr("not finite"));
  EXPECT_EQ(defect({0, 0, 0, 0}), "");
  EXPECT_EQ(defect({3, 0, 0, 3}), "");
}

/// The Jacobian of the gas in 2D, for γ = 1.4 and a sound speed of 1.
Entries gas_jacobian(double u, double v) {
  const double k = 0.2 * (u * u + v * v);
  const double h = 2.5 + 2.5 * k;
  return joined<double>(
      joined<double>({0, 1, 0, 0}, {k - u * u, 1.6 * u, -0.4 * v, 0.4}),
      joined<double>({-u * v, v, u, 0}, {u * (k - h), h - 0.4 * u * u, -0.4 * u * v, 1.4 * u}));
}

TEST(Eigensystem, VectorsAreContinuousFromRestToSupersonicFlow) {
  Entries before = Eigensystem(gas_jacobian(-3.01, -1.505)).right;
  for (int step = -300; step <= 300; ++step) {
    const Eigensystem waves(gas_jacobian(0.01 * step, 0.005 * step));
    ASSERT_THAT(waves.right, Pointwise(DoubleNear(0.1), before)) << step;
    before = waves.right;
  }
}

TEST(Eigensystem, TakesEntriesDownToUnderflow) {
  for (int power = 10; power < 330; power += 3) {
    const double u = std::pow(10, -power);
    for (const double v : {0.0, u, 0.5}) {
      const Eigensystem waves(gas_jacobian(u, v));
      ASSERT_EQ(waves.defect, "") << u;
      ASSERT_THAT(waves.speeds, Pointwise(DoubleNear(1e-12), Entries{u - 1, u, u, u + 1}));
    }
  }
}

TEST(SystemFormulas, SpectralRadiusIsACloseUpperBound) {
  std::mt19937 random(1928);
  for (const Entries& speeds : sample_spectra) {
    const Entries a = matrix_with_speeds(speeds, 1e4, random);
    const Expr radius = spectral_radius({a.begin(), a.end()}, static_cast<int>(speeds.size()));
    const double fastest = std::max(-speeds.front(), speeds.back());
    EXPECT_THAT(radius.constant().value_or(0) / fastest, DoubleNear(1.01, 0.01 + 1e-9));
  }
}

TEST(SystemFormulas, RoeMatrixTakesTheJumpOfTheStateToThatOfTheFlux) {
  const Expr h = Expr::variable("h");
  const Expr m = Expr::variable("m");
  WrittenLaw law;
  law.fields = {"h", "m"};
  law.flux[0] = {{m, ""}, {m * m / h + 0.5 * h * h, ""}};
  const Names beyond = second_names(law.fields);
  const std::vector<Expr> a = roe_matrix(law, 0);
  const Expr change = a[2] * -3.5 + a[3] * -3;
  const Expr value = change.substitute({{"h", 4}, {"m", 2}, {beyond[0], 0.5}, {beyond[1], -1}});
  EXPECT_NEAR(value.constant().value_or(0), 2.125 - 9, 1e-10);
}

const std::string dam_break = R"toml(
grid = { x = [-1, 1], cells = [400] }
equation = { type = "conservation-law", fields = ["h", "m"], flux = [["m", "m^2/h + h^2/2"]] }
initial = { h = "if(x < 0, 1, 0.1)", m = 0 }
boundary = { all = "outflow" }
time = { end = 0.6 }
)toml";

/// Stoker's depth at x/t = `speed`, for g = 1 and a dam between the depths 1 and `low`.
double stoker_depth(double low, double speed) {
  const auto behind_shock = [&](double h) { return (h - low) * std::sqrt(0.5 / h + 0.5 / low); };
  double middle = low;
  for (double step = 0.5; step > 1e-15; step /= 2) {
    if (behind_shock(middle + step) < 2 - 2 * std::sqrt(middle + step)) middle += step;
  }
  if (speed > middle * behind_shock(middle) / (middle - low)) return low;
  return std::clamp(std::pow((2 - speed) / 3, 2), middle, 1.0);
}

/// The mean error of `field` on [-1, 1], against a function of x/t.
template <class Exact>
double similarity_error(const Solution& run, const std::string& field, double time, Exact exact) {
  const Entries& values = run.fields.at(field);
  const auto count = static_cast<double>(values.size());
  double sum = 0;
  double x = -1 - 1 / count;
  for (const double value : values) {
    x += 2 / count;
    sum += std::abs(value - exact(x / time));
  }
  return sum / count;
}

double dam_break_error(const Solution& run, double low = 0.1) {
  return similarity_error(run, "h", 0.6, [&](double speed) { return stoker_depth(low, speed); });
}

TEST(SystemLaw, DamBreakConvergesToStokersSolution) {
  for (const std::string flux : {"hll", "rusanov", "roe"}) {
    const Settings settings{"scheme.flux=" + flux};
    const Evolution run = evolve(dam_break, settings);
    const double fine = dam_break_error(evolve(dam_break, settings + Settings{"grid.cells=1600"}));
    EXPECT_LT(dam_break_error(run), 1.0 / 400) << flux;  // the whole jump, misplaced by one cell
    EXPECT_LT(fine, dam_break_error(run) / 3) << flux;
    EXPECT_NEAR(run.survey.totals[0], 1.1, 1e-13) << flux;
  }
}

TEST(SystemLaw, ANearlyDryBedStaysWet) {
  for (const std::string scheme : {"muscl-hancock", "muscl"}) {
    const Evolution run = evolve(
        dam_break, {"scheme.name=" + scheme, "initial.h=if(x < 0, 1, 1e-8)", "time.end=0.4"});
    EXPECT_GT(run.survey.minima[0], 0) << scheme;
    EXPECT_LT(similarity_error(run, "h", 0.4, [](double s) { return stoker_depth(1e-8, s); }),
              1.0 / 400)
        << scheme;
  }
}

TEST(SystemLaw, RoeHoldsAStandingJumpAndOnlyItsFixOpensAnExpansion) {
  // The depths 1 and 2 have the same flux where m² = 3.
  const auto change = [](const std::string& depth, const std::string& fix) {
    const Evolution run =
        evolve(dam_break, {"scheme.name=godunov", "scheme.flux=roe", "scheme.entropy_fix=" + fix,
                           "initial.h=" + depth, "initial.m=sqrt(3)", "time.end=0.2"});
    return std::abs(run.fields.at("h")[199] - run.fields.at("h")[0]);
  };
  EXPECT_LT(change("if(x < 0, 1, 2)", "true"), 1e-9);
  EXPECT_LT(change("if(x < 0, 2, 1)", "false"), 1e-6);
  EXPECT_GT(change("if(x < 0, 2, 1)", "true"), 0.3);
}

const std::string plane_sound = R"toml(
grid = { x = [0, 1], y = [0, 1], cells = [32, 32] }
boundary = { all = "periodic" }
time = { end = 0.25 }
parameters = { wave = "sin(2*pi*(x + y - 2*sqrt(2)*t))" }
exact = { p = "wave", u = "wave/sqrt(8)", v = "wave/sqrt(8)" }
[equation]
type = "conservation-law"
fields = ["p", "u", "v"]
flux = [["4*u", "p", 0], ["4*v", 0, "p"]]
)toml";

TEST(SystemLaw, AcousticsIsOfSecondOrder) {
  for (const std::string flux : {"hll", "exact"}) {
    EXPECT_GT(order_in_time(plane_sound, {"scheme.flux=" + flux}, "p", 48), 1.85) << flux;
  }
}

TEST(SystemLaw, GodunovIsExactForALinearFluxAtCourantNumberOne) {
  const Evolution run =
      evolve(dam_break, {R"(equation.flux=[["m", "h"]])", "scheme.name=godunov", "time.dt=0.005"});
  const auto depth = [](double speed) { return speed < -1 ? 1 : speed < 1 ? 0.55 : 0.1; };
  EXPECT_LT(similarity_error(run, "h", 0.6, depth), 1e-13);
}

const std::string written_gas = R"toml(
grid = { x = [-1, 1], cells = [400] }
parameters = { u = "m/rho", p = "0.4*(E - (m^2 + n^2)/(2*rho))" }
initial = { rho = "if(x < 0, 1, 0.125)", m = 0, n = "if(x < 0, 0.5, 0)", E = "if(x < 0, 2.625, 0.25)" }
boundary = { all = "outflow" }
time = { end = 0.4 }
[equation]
type = "conservation-law"
fields = ["rho", "m", "n", "E"]
flux = [["m", "m*u + p", "n*u", "(E + p)*u"]]
)toml";

TEST(SystemLaw, EulersEquationsMatchTheExactRiemannSolution) {
  const RiemannProblem sod(1.4, {1, 0, 1}, {0.125, 0, 0.1});
  const Settings without_shear{"parameters.p=0.4*(E - m^2/(2*rho))",
                               "initial.E=if(x < 0, 2.5, 0.25)"};
  for (const Settings& gas : {Settings{}, without_shear}) {
    for (const std::string flux : {"hll", "roe"}) {
      const Evolution run = evolve(written_gas, gas + Settings{"scheme.flux=" + flux});
      EXPECT_LT(similarity_error(run, "rho", 0.4, [&](double s) { return sod.sample(s).rho; }),
                1.0 / 400)
          << flux;
    }
  }
}

TEST(SystemLaw, RefusesWhatIsNotHyperbolicWithThePlace) {
  const auto refusal = [](const Settings& settings) {
    return failure_of([&] { evolve(dam_break, settings); });
  };
  EXPECT_THAT(
      refusal({"initial.h=if(x < 0.5, 1, -1)"}),
      AllOf(StartsWith("status 2"), HasSubstr("test.toml:3: the system is not hyperbolic at"),
            HasSubstr("0.5025"), HasSubstr("h = -1"), HasSubstr("complex")));
  EXPECT_THAT(refusal({R"(equation.flux=[["m", "-h"]])"}),
              AllOf(StartsWith("status 2"), HasSubstr("complex")));
  EXPECT_THAT(refusal({R"(equation.flux=[["m", "m^2/h"]])", "initial.m=0.3"}),
              AllOf(StartsWith("status 2"), HasSubstr("too few eigenvectors")));
  EXPECT_THAT(refusal({"scheme.flux=exact"}), AllOf(StartsWith("status 2"), HasSubstr("linear")));
  EXPECT_THAT(refusal({"equation.source=[-1, 0]"}),
              AllOf(StartsWith("status 3"), HasSubstr("real wave speeds at x =")));
}

TEST(SystemLawOnRanks, GivesTheSameBitsAsOneRank) {
  const Settings plane{
      "grid.y=[-1, 1]",
      "grid.cells=[45, 38]",
      "time.end=0.15",
      "initial.rho=1 + 0.5*sin(3*x + 2*y)",
      "initial.E=if(x^2 + y^2 < 0.2, 5, 1)",
      R"t(equation.flux=[["m", "m*u + p", "n*u", "(E + p)*u"], ["n", "n*u", "n^2/rho + p", "(E + p)*n/rho"]])t"};
  for (const std::string flux : {"hll", "roe"}) {
    const Settings settings = plane + Settings{"scheme.flux=" + flux};
    EXPECT_EQ(evolve(written_gas, settings, Communicator(MPI_COMM_WORLD)).fields,
              evolve(written_gas, settings).fields)
        << flux;
  }
}

}  // namespace
}  // namespace courant::test::system_law_test
