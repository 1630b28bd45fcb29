// The waves of small matrices, in numbers and in symbols.
#include "models/hyperbolic/formula/eigensystem.hpp"

#include <gmock/gmock.h>

#include <random>

#include "models/hyperbolic/formula/system_formulas.hpp"

namespace courant::test::eigensystem_test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;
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

}  // namespace
}  // namespace courant::test::eigensystem_test
