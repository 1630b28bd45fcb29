#include <gmock/gmock.h>

#include "models/hyperbolic/gas/riemann_problem.hpp"
#include "models/hyperbolic/gas_cases.hpp"

namespace courant::test::accuracy_test {
namespace {

TEST(RiemannProblem, HasTorosStarStates) {
  struct Row {
    GasState left, right;
    double p, u, left_rho, right_rho;
  };
  for (const Row& row : {
           Row{{1, 0, 1},
               {0.125, 0, 0.1},
               0.303130178051,
               0.927452620049,
               0.426319428178,
               0.265573711705},
           Row{{1, -2, 0.4}, {1, 2, 0.4}, 0.00189387342005, 0, 0.0218521182068, 0.0218521182068},
           Row{{1, 0, 1000},
               {1, 0, 0.01},
               460.893787491,
               19.5974513887,
               0.575062298477,
               5.9992407048},
       }) {
    const RiemannProblem problem(1.4, row.left, row.right);
    const GasState left = problem.sample(row.u - 1e-6);
    EXPECT_NEAR(left.p / row.p, 1, 1e-9);
    EXPECT_NEAR(left.u, row.u, 1e-9 * row.u);
    EXPECT_NEAR(left.rho / row.left_rho, 1, 1e-9);
    EXPECT_NEAR(problem.sample(row.u + 1e-6).rho / row.right_rho, 1, 1e-9);
  }
}

TEST(RiemannProblem, FormulasAgreeWithSamplesAcrossAVacuumToo) {
  for (const double speed : {-1.0, 0.5, 8.0}) {
    const RiemannProblem problem(1.4, {1, -speed, 0.4}, {0.5, speed, 0.1});
    EXPECT_EQ(problem.has_vacuum(), speed == 8);
    for (int i = -100; i <= 100; ++i) {
      const GasState state = problem.sample(0.1 * i);
      const auto [rho, u, p] = problem.solution(0.2 * i, 2);
      EXPECT_NEAR(rho.constant().value(), state.rho, 1e-13);
      EXPECT_NEAR(u.constant().value(), state.u, 1e-13);
      EXPECT_NEAR(p.constant().value(), state.p, 1e-13);
    }
  }
}

// The expected errors are those of an independent implementation of the same scheme.
TEST(ShockTubes, DefaultSchemeMatchesTheReferenceErrors) {
  for (const auto& [settings, expected] : std::vector<std::pair<Settings, double>>{
           {{"grid.cells=400"}, 1.28e-3},
           {expansion, 6.68e-3},
           {tube("1, 0.75, 1", "0.125, 0, 0.1", 0.3, 0.2), 2.72e-3},
           {tube("1, -2, 0.4", "1, 2, 0.4", 0.5, 0.15), 2.58e-3},
           {tube("3.86, -0.81, 10.33", "1, -3.44, 1", 0.5, 1), 1.47e-2},
           {tube("1, 0, 1000", "1, 0, 0.01", 0.5, 0.012), 6.79e-2}}) {
    Evolution run = evolve(shock_tube, settings);
    EXPECT_LT(run.errors["rho"].l1, 1.1 * expected) << settings.front();
    EXPECT_EQ(run.repairs, 0);
    RecordProperty(fmt::format("reference_{}", expected),
                   fmt::format("{:.3e}", run.errors["rho"].l1));
  }
}

TEST(ShockTubes, RoeKeepsAnExpansionShockUnlessFixed) {
  const Settings roe{"scheme.name=godunov", "scheme.flux=roe"};
  const auto error = [](const Settings& scheme) {
    return evolve(shock_tube, expansion + scheme).errors["rho"].l1;
  };
  EXPECT_NEAR(error({"scheme.name=upwind"}), 0.196, 0.002);
  EXPECT_NEAR(error(roe + Settings{"scheme.entropy_fix=false"}), 0.196, 0.002);
  EXPECT_LT(error(roe + Settings{"grid.cells=400"}), 0.75 * error(roe));
}

TEST(ShockTubes, EveryVariantConvergesAndNoTwoAreTheSame) {
  std::map<double, std::string> seen;
  for (const Variant& variant : conservative(gas_variants())) {
    const std::string& name = variant.scheme.name;
    if (variant.option == "splitting" || name == "upwind" || name == "two-step") continue;  // twins
    if (variant.value == "hllc") continue;  // in 1D, of hllc-damped
    // The central schemes can keep a jump at a sonic point, so they get a tube that stays subsonic.
    const bool opens_fans = variant.repairs() || name == "godunov";
    const Settings flow =
        variant.settings() + (opens_fans ? tube("1, 0.75, 1", "0.125, 0, 0.1", 0.3, 0.2)
                                         : tube("1, 0, 1", "0.4, 0, 0.5", 0.5, 0.2));
    const double error = evolve(shock_tube, flow).errors["rho"].l1;
    const double finer = evolve(shock_tube, flow + Settings{"grid.cells=800"}).errors["rho"].l1;
    EXPECT_LT(finer, 0.75 * 0.75 * error) << variant.label();
    EXPECT_TRUE(seen.emplace(error, variant.label()).second)
        << variant.label() << " is " << seen[error];
  }
}

const std::string wave = R"case(
  grid.x = [0, 1]
  equation.type = "euler"
  exact = { rho = "1 + 0.2*sin(2*pi*(x - t))", u = 1, p = 1 }
  boundary.all = "periodic"
  time.end = 0.5
)case";

TEST(Order, EveryVariantHasItsOrderOnASmoothWave) {
  for (const Variant& variant : gas_variants()) {
    if (variant.scheme.name == "glimm") continue;  // whose error is random
    // At a fixed Courant number, no integrator in time passes third order.
    const int expected = variant.value == "forward-euler" ? 1 : std::min(variant.scheme.order, 3);
    // These clip or square off the extrema, which costs them a little in the mean.
    const bool is_hybrid = variant.scheme.name == "dissipative-hybrid";
    const bool clips = is_hybrid || variant.value == "minmod" || variant.value == "superbee";
    EXPECT_GT(observed_order(wave, variant.settings(), "rho", is_hybrid ? 400 : 200),
              expected - (clips ? 0.2 : 0.1))
        << variant.label();
  }
}

/// Shu's isentropic vortex, carried diagonally.
std::string vortex(const std::string& extent) {
  return fmt::format(R"case(
    grid = {{ x = {0}, y = {0} }}
    equation.type = "euler"
    boundary.all = "exact"
    time.end = 1
    [parameters]
    swirl = "5/(2*pi)*exp((1 - (x - t)^2 - (y - t)^2)/2)"
    temperature = "1 - swirl^2/7"
    [exact]
    rho = "temperature^2.5"
    u = "1 - swirl*(y - t)"
    v = "1 + swirl*(x - t)"
    p = "temperature^3.5"
  )case",
                     extent);
}

const std::vector<Settings> second_order_schemes{
    {"scheme.splitting=alternating"},
    {"scheme.splitting=strang"},
    {"scheme.name=muscl"},
    {"scheme.name=muscl", "scheme.integrator=ssp-rk2"},
    {"scheme.name=muscl", "scheme.integrator=ssp-rk3"}};

TEST(Order, IsTwoOnAVortex) {
  for (const Settings& scheme : second_order_schemes) {
    EXPECT_GT(observed_order(vortex("[-5, 5]"), scheme, "rho", 64), 1.9) << scheme.back();
  }
}

TEST(Order, IsTwoOnAStretchedGrid) {
  const std::string stretched = vortex(R"({ range = [-5, 5], map = "s + sin(2*pi*s)/12" })");
  EXPECT_GT(observed_order(stretched, {}, "rho", 64), 1.9);
  EXPECT_GT(observed_order(stretched, {"scheme.name=muscl"}, "rho", 64), 1.9);
}

TEST(Order, IsTwoWhileAVortexCrossesTheSides) {
  for (const Settings& scheme : second_order_schemes) {
    EXPECT_GT(observed_order(vortex("[0.25, 2.25]"), scheme, "rho", 48), 1.9) << scheme.back();
  }
}

// On a coarser grid the data on the sides would set the step, which then does not shrink with h.
TEST(Order, SequentialSplittingIsFirstOrder) {
  const Settings sequential{"scheme.splitting=sequential"};
  EXPECT_NEAR(observed_order(vortex("[-5, 5]"), sequential, "rho", 128), 1, 0.1);
}

TEST(Order, HoldsWithAnInflowThatChangesInTime) {
  const Settings inflow{
      "exact.rho=1 + 0.2*sin(2*pi*(x - 3*t))", "exact.u=3", "boundary.all=exact",
      R"case(boundary.x_min={type="inflow", rho="1 - 0.2*sin(6*pi*t)", u=3, p=1})case"};
  for (const Settings& scheme : second_order_schemes) {
    EXPECT_GT(observed_order(wave, inflow + scheme, "rho", 200), 1.85) << scheme.back();
  }
}

TEST(Order, HoldsWithASourceThatChangesInTime) {
  const std::string forced = R"case(
    grid = { x = [0, 1], y = [0, 1] }
    boundary = { x = "periodic", y = "exact" }
    time.end = 0.3
    [equation]
    type = "euler"
    gravity = ["cos(5*t)", "-1 - y"]
    source = ["-rho", "-3*rho*u", 0, "-p*t"]
    manufactured = true
    [exact]
    rho = "2 + 0.3*sin(2*pi*x + y + 4*t)"
    u = "cos(3*t + y)"
    v = "0.5*sin(2*pi*x - 5*t)"
    p = "2 + y*sin(4*t)"
  )case";
  for (const Settings& scheme : second_order_schemes) {
    EXPECT_GT(observed_order(forced, scheme, "rho", 32), 1.85) << scheme.back();
  }
}

TEST(Gravity, FreeFallIsExact) {
  const Evolution run = evolve(gas_box(2), {"boundary.all=periodic", "equation.gravity=[0, -2]",
                                            "time.steps=1000", "time.end=0.5"});
  EXPECT_NEAR(run.at("v", {3, 4, 0}), -1, 1e-14);
  EXPECT_NEAR(run.at("p", {3, 4, 0}), 1, 1e-14);
}

TEST(Sides, BackPressureHoldsOnlyInSubsonicFlow) {
  const auto exit_pressure = [](double speed) {
    const Settings flow{"boundary.x_min=outflow", R"(boundary.x_max={type="outflow", p=0.9})",
                        fmt::format("initial.u={}", speed), "time.steps=200"};
    return evolve(gas_box(1), flow).at("p", {15, 0, 0});
  };
  EXPECT_NEAR(exit_pressure(0.3), 0.9, 1e-6);
  EXPECT_NEAR(exit_pressure(2), 1, 1e-14);
}

TEST(Sides, AWallIsAMirror) {
  const Settings flow{"initial.u=-x*exp(y)", "initial.rho=1 + x^2 + y^2", "initial.v=x^2",
                      "time.dt=0.01"};
  for (const std::string centering : {"cell", "node"}) {
    const Settings both = flow + Settings{"grid.centering=" + centering};
    const Evolution whole = evolve(gas_box(2), both);
    const Evolution half =
        evolve(gas_box(2), both + Settings{"grid.x=[0, 0.5]", "grid.cells=[8, 16]"});
    for_each_point(half.box(), [&](const Index3& point) {
      EXPECT_NEAR(half.at("rho", point), whole.at("rho", {point[0] + 8, point[1], 0}), 1e-13);
    });
  }
}

TEST(Sides, TheStepForeseesAJetThatStartsSlowly) {
  // All but the very start of the jet is supersonic, so it brings its ∫ρu dt.
  const Evolution run = evolve(
      gas_box(1), {R"case(boundary.x_min={type="inflow", rho=2, u="100*min(1, 500*t)", p=1})case",
                   "time.steps=1000", "time.end=0.005"});
  EXPECT_NEAR(run.survey.totals[0] - run.initial_totals[0], 2 * 100 * (0.005 - 0.001), 0.01);
}

TEST(Sides, AFastJetInOnePartSetsTheStepAndBringsItsMass) {
  const Evolution run = evolve(
      gas_box(2),
      {R"(boundary.x_min=[{type="inflow", rho=2, u=30, p=1, where="abs(y) < 0.25"}, "wall"])",
       "time.steps=1000", "time.end=0.02"});
  EXPECT_NEAR(run.survey.totals[0] - run.initial_totals[0], 2 * 30 * 0.5 * 0.02, 0.01);
}

}  // namespace
}  // namespace courant::test::accuracy_test
