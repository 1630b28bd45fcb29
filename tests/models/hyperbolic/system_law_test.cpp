#include <gmock/gmock.h>

#include "models/comparisons.hpp"
#include "models/hyperbolic/gas/riemann_problem.hpp"

namespace courant::test::system_law_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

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
  const std::vector<double>& values = run.fields.at(field);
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
    EXPECT_GT(observed_order(plane_sound, {"scheme.flux=" + flux}, "p", 48), 1.85) << flux;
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
  const auto refusal = [](const Settings& settings) { return failure_of_run(dam_break, settings); };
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
