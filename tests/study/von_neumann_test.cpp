#include "study/analysis/waves/von_neumann.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "base/numbers.hpp"
#include "models/catalogue/catalogue.hpp"
#include "support/solve.hpp"

namespace courant::test::von_neumann_test {

constexpr double h = 1.0 / 16;

/// The first `count` of `entries`, as a TOML list.
std::string first_of(int count, const Names& entries) {
  std::string list = "[" + entries[0];
  for (int entry = 1; entry < count; ++entry) list += ", " + entries[entry];
  return list + "]";
}

/// The rest of `[equation]`, and `[initial]`.
std::string terms_of(const std::string& equation, int dimensions) {
  const std::string sine = "\ninitial.u = '2 + sin(2*pi*x)'";
  const std::map<std::string, std::string> terms{
      {"euler",
       std::string("initial = {rho = 1, p = 1, u = 0.5") + (dimensions > 1 ? ", v = 0.3}" : "}")},
      {"lagrangian-gas", "initial = {rho = 1, u = 0, p = 1}"},
      {"conservation-law",
       "equation.flux = " + first_of(dimensions, {"'u^2/2'", "'u^2/2'", "'u^2/2'"}) + sine},
      {"advection", "equation.velocity = " + first_of(dimensions, {"2", "2", "2"}) + sine},
      {"quasilinear", "equation.fields = ['u', 'v']\ninitial.v = 0\nequation.matrix = " +
                          first_of(dimensions, Names(3, "[[0.5, 1], [1, 0.5]]")) + sine},
      {"wave", "equation.speed = 2" + sine},
      {"convection-diffusion", "equation.diffusivity = 1" + sine},
      {"navier-stokes", "equation.reynolds = 100\ninitial.psi = 'sin(2*pi*x)*sin(2*pi*y)'"}};
  return terms.at(equation);
}

CaseSource periodic_case(const std::string& equation, const std::string& scheme, int dimensions,
                         const Settings& settings = {}) {
  std::string text = fmt::format(
      "equation.type = '{}'\nscheme.name = '{}'\n{}\n"
      "boundary.all = 'periodic'\ntime = {{end = 1, dt = 1e-4, allow_unstable = true}}\ngrid.cells "
      "= 16\n",
      equation, scheme, terms_of(equation, dimensions));
  for (int axis = 0; axis < dimensions; ++axis)
    text += fmt::format("grid.{} = [0, 1]\n", "xyz"[axis]);
  return {text, "test.toml", {settings, {}}};
}

/// At a speed of 2.
SchemeAnalysis advection(const std::string& scheme, double nu, const Settings& settings = {}) {
  return analyze_scheme(FrozenCase(periodic_case("advection", scheme, 1, settings)), nu * h / 2);
}

SchemeAnalysis heat(const std::string& scheme, double mu, const Settings& settings = {},
                    int dimensions = 1) {
  const FrozenCase frozen(periodic_case("convection-diffusion", scheme, dimensions, settings));
  return analyze_scheme(frozen, mu * h * h);
}

double limit_of(const SchemeAnalysis& analysis) {
  return analysis.limits.dt_limit.value_or(infinity);
}

TEST(VonNeumann, UpwindDiffuses) {
  const SchemeAnalysis upwind = advection("upwind", 0.6);
  EXPECT_NEAR(upwind.accuracy.modified_equation.value()[0], 2 * h * (1 - 0.6) / 2, 1e-8);
  EXPECT_EQ(upwind.is_monotone, true);
  EXPECT_NEAR(upwind.curves[0].damping.back(), std::abs(1 - 2 * 0.6), 1e-9);
  EXPECT_NEAR(advection("upwind", 1.5).stability.max_amplification, 2, 1e-9);
}

TEST(VonNeumann, LaxWendroffDisperses) {
  const SchemeAnalysis scheme = advection("lax-wendroff", 0.6);
  const auto [c2, c3, c4] = scheme.accuracy.modified_equation.value();
  EXPECT_NEAR(c2, 0, 1e-9);
  EXPECT_NEAR(c3, -2 * h * h * (1 - 0.36) / 6, 1e-9);
  EXPECT_NEAR(c4, -2 * h * h * h * 0.6 * (1 - 0.36) / 8, 1e-9);
  EXPECT_EQ(scheme.is_monotone, false);
}

TEST(VonNeumann, BeamWarmingReachesTwo) {
  EXPECT_NEAR(limit_of(advection("beam-warming", 0.5)) * 2 / h, 2, 1e-5);
}

TEST(VonNeumann, LeapfrogIsDefectiveAtItsLimit) {
  const Stability at_one = advection("leapfrog", 1).stability;
  EXPECT_FALSE(at_one.is_stable);
  EXPECT_TRUE(at_one.is_defective);
  EXPECT_NEAR(at_one.max_amplification, 1, 1e-9);
  const FrozenCase wave(periodic_case("wave", "leapfrog", 1));
  EXPECT_FALSE(analyze_scheme(wave, h / 2).stability.is_stable);
  EXPECT_TRUE(analyze_scheme(wave, 0.999 * h / 2).stability.is_stable);
}

TEST(VonNeumann, LeapfrogsShortestWavesRunBackwards) {
  const WaveCurves curves = advection("leapfrog", 0.5).curves[0];
  EXPECT_NEAR(curves.phase_speed[31], 2 * std::asin(0.5) / (0.5 * curves.kh[31]), 1e-9);
  EXPECT_NEAR(curves.group_speed.back(), -2, 0.01);
  EXPECT_NEAR(curves.exact_phase_speed[0], 2, 1e-7);
}

TEST(VonNeumann, ImplicitDownwindNeedsLongSteps) {
  const StepLimits limits =
      advection("stencil", 1.5, {"scheme.new=[0, '1 - 2*dt/dx', '2*dt/dx']", "scheme.old=[1]"})
          .limits;
  EXPECT_NEAR(limits.dt_minimum.value_or(0) * 2 / h, 1, 1e-5);
  EXPECT_FALSE(limits.dt_limit);
}

TEST(VonNeumann, ExplicitHeat) {
  for (const int dimensions : {1, 2, 3}) {
    EXPECT_NEAR(limit_of(heat("explicit", 0.1, {}, dimensions)) / (h * h), 0.5 / dimensions, 1e-5);
  }
  const auto terms = heat("explicit", 0.4).accuracy.modified_equation.value();
  EXPECT_NEAR(terms[0], 0, 1e-7);
  EXPECT_NEAR(terms[2], h * h * (1 - 6 * 0.4) / 12, 1e-8);
}

TEST(VonNeumann, ThetaScheme) {
  for (const double theta : {0.1, 0.25, 0.4}) {
    const SchemeAnalysis scheme = heat("theta", 1, {fmt::format("scheme.theta={}", theta)});
    EXPECT_NEAR(limit_of(scheme) / (h * h), 1 / (2 * (1 - 2 * theta)), 1e-5);
  }
}

TEST(VonNeumann, RichardsonIsNeverStableAndDuFortFrankelAlways) {
  const SchemeAnalysis richardson = heat("richardson", 0.25);
  EXPECT_EQ(limit_of(richardson), 0);
  EXPECT_NEAR(richardson.stability.max_amplification, 1 + std::sqrt(2), 1e-9);
  const SchemeAnalysis du_fort = heat("du-fort-frankel", 20);
  EXPECT_TRUE(du_fort.stability.is_stable);
  EXPECT_EQ(limit_of(du_fort), infinity);
  EXPECT_NEAR(du_fort.accuracy.modified_equation.value()[2] / (h * h), 1.0 / 12 - 20 * 20, 0.01);
}

TEST(VonNeumann, ConvectionLimitsCentralDifferencesByItsLongestWaves) {
  const SchemeAnalysis scheme =
      heat("explicit", 0.01, {"equation.velocity=[100]", "scheme.convection=central"});
  EXPECT_NEAR(limit_of(scheme), 2 / 1e4, 2e-7);
  EXPECT_NEAR(scheme.accuracy.modified_equation.value()[0], -1e4 * 0.01 * h * h / 2, 1e-6);
}

TEST(VonNeumann, AReactionsGrowthIsNoInstability) {
  for (const std::string scheme : {"explicit", "implicit"}) {
    const Stability growing = heat(scheme, 0.4, {"equation.source='10*u'"}).stability;
    EXPECT_TRUE(growing.is_stable) << scheme;
    EXPECT_NEAR(growing.own_growth, std::exp(10 * 0.4 * h * h), 1e-5) << scheme;
  }
  EXPECT_FALSE(heat("explicit", 0.55, {"equation.source='10*u'"}).stability.is_stable);
}

TEST(VonNeumann, ANonlinearSourceLeavesTheOrderAlone) {
  const Settings gray_scott{"equation.fields=['u', 'v']", "equation.diffusivity=[2e-3, 1e-3]",
                            "equation.source=['0.04*(1 - u) - u*v^2', 'u*v^2 - 0.1*v']",
                            "initial={u = 0.5, v = 0.7}"};
  EXPECT_EQ(heat("tr-bdf2", 20, gray_scott).accuracy.order_in_time, 2);
  EXPECT_EQ(heat("crank-nicolson", 0.4, {"equation.source='50*u^2'"}).accuracy.order_in_time, 2);
  const FrozenCase pushed(
      periodic_case("conservation-law", "lax-wendroff", 1, {"equation.source=5"}));
  EXPECT_EQ(analyze_scheme(pushed, pushed.dt()).accuracy.order, 2);
}

TEST(VonNeumann, PreciseSchemesSlowTheSolutionDown) {
  const std::vector<double> xi{0.1, 0.5, 1, 2, 5, 10};
  const std::map<std::string, std::vector<double>> factors{
      {"precise-one-step", {0.9516, 0.7869, 0.6321, 0.4323, 0.1987, 0.1000}},
      {"precise-leapfrog", {0.9967, 0.9242, 0.7616, 0.4820, 0.2000, 0.1000}},
      {"precise-averaged", {0.9989, 0.9533, 0.7949, 0.4885, 0.2000, 0.1000}},
      {"precise-high-order", {1, 1, 1, 0.7670, 0.2948, 0.1271}}};
  for (const auto& [scheme, expected] : factors) {
    for (std::size_t n = 0; n < xi.size(); ++n) {
      EXPECT_NEAR(heat(scheme, xi[n] / 2).accuracy.slow_down.value(), expected[n], 1e-4)
          << scheme << " at " << xi[n];
    }
  }
}

TEST(VonNeumann, AHypersonicStreamKeepsTheCourantLimit) {
  for (const std::string scheme : {"godunov", "lax-wendroff", "muscl-hancock"}) {
    const FrozenCase frozen(periodic_case("euler", scheme, 2, {"initial={rho=1, p=1, u=100}"}));
    const double limit = h / (100 + std::sqrt(1.4));
    EXPECT_NEAR(limit_of(analyze_scheme(frozen, 0.8 * limit)) / limit, 1, 0.01) << scheme;
  }
}

TEST(VonNeumann, DonorCellLetsNoShearGrowInAGasAtRest) {
  const FrozenCase frozen(periodic_case("euler", "donor-cell", 2, {"initial={rho=1, p=1}"}));
  EXPECT_TRUE(analyze_scheme(frozen, frozen.point().step_limit).stability.is_stable);
}

TEST(VonNeumann, ALimitersCornersAreNoInstability) {
  const FrozenCase frozen(periodic_case("euler", "muscl-hancock", 2, {"scheme.limiter=minmod"}));
  const double limit = frozen.point().step_limit;
  for (const Background background : {Background::smooth, Background::jump}) {
    EXPECT_NEAR(limit_of(analyze_scheme(frozen, 0.8 * limit, background)) / limit, 1, 0.01);
  }
}

/// Why a scheme's declared limit is below the linear one, and by what factor at most.
struct Caution {
  std::string reason;
  double factor = 2;
};

std::optional<Caution> caution_of(const std::string& equation, const std::string& scheme,
                                  int dimensions) {
  const bool adds_courant_numbers = equation == "euler" && dimensions > 1;
  if (scheme == "weno5") {
    return Caution{"the usual limit leaves room for its nonlinear weights",
                   1.0 * std::max(2, dimensions)};
  }
  if (scheme == "donor-cell") return Caution{"the limit leaves room for the viscosity", 3};
  if (equation == "navier-stokes") return Caution{"a margin, as its convection is explicit"};
  if (scheme == "muscl" && adds_courant_numbers) {
    return Caution{
        "no wave is the fastest along all axes, but the limit adds their Courant numbers"};
  }
  return std::nullopt;
}

void check_limit(double declared, double measured, const std::optional<Caution>& caution,
                 double precision) {
  if (caution) {
    EXPECT_GT(measured, declared) << caution->reason;
    EXPECT_LT(measured, caution->factor * declared) << caution->reason;
  } else if (declared == 0 || declared == infinity) {
    EXPECT_EQ(measured, declared);
  } else {
    EXPECT_NEAR(measured / declared, 1, precision);
  }
}

void check_order(const std::string& equation, const SchemeInfo& scheme, const Accuracy& measured) {
  if (scheme.name == "precise-exact") {
    EXPECT_FALSE(measured.order_in_time) << "its steps of order 4 are a millionth of dt";
  } else if (equation == "convection-diffusion") {
    EXPECT_EQ(measured.order_in_time, scheme.order);
  } else if (equation == "navier-stokes") {
    EXPECT_EQ(measured.order_in_space, scheme.order);
  } else {
    EXPECT_EQ(measured.order, scheme.order);
  }
}

TEST(VonNeumann, EverySchemeHasItsDeclaredOrderAndLimit) {
  // The first two have no amplification factor, and a stencil declares nothing of its own.
  const Names passed_over{"glimm", "characteristics", "stencil"};
  for (const Equation& equation : equations()) {
    for (const SchemeInfo& scheme : equation.schemes()) {
      if (scheme.stability == "steady" || std::ranges::count(passed_over, scheme.name) > 0)
        continue;
      for (const int dimensions : scheme.dimensions) {
        if (scheme.name == "precise-exact" && dimensions == 3) continue;  // too many points for it
        SCOPED_TRACE(fmt::format("{} ({}) in {}D", scheme.name, equation.name, dimensions));
        const FrozenCase frozen(periodic_case(equation.name, scheme.name, dimensions));
        const SchemeAnalysis analysis = analyze_scheme(frozen, frozen.dt());
        // Harten's limiter is at a corner on any ramp, which blurs the edge of stability.
        check_limit(frozen.point().step_limit, limit_of(analysis),
                    caution_of(equation.name, scheme.name, dimensions),
                    scheme.name == "harten-tvd" ? 0.02 : 0.002);
        check_order(equation.name, scheme, analysis.accuracy);
      }
    }
  }
}

}  // namespace courant::test::von_neumann_test
