#include <gmock/gmock.h>

#include <algorithm>

#include "models/comparisons.hpp"
#include "models/hyperbolic/gas_cases.hpp"

namespace courant::test::high_resolution_test {
namespace {

Settings dissipative(const std::string& kind, const std::string& form) {
  return {"scheme.name=dissipative-" + kind, "scheme.form=" + form};
}

const std::vector<Settings> dissipative_variants{
    dissipative("hybrid", "symmetric"),    dissipative("hybrid", "upwind"),
    dissipative("hybrid", "uniform"),      dissipative("corrected", "upwind"),
    dissipative("corrected", "symmetric"), dissipative("corrected", "uniform")};

const Settings weno_scheme{"scheme.name=weno5"};

std::vector<Settings> limited_variants() {
  std::vector<Settings> all = dissipative_variants;
  for (const std::string name : {"harten-tvd", "uno2", "fct"}) {
    all.push_back({"scheme.name=" + name});
  }
  return all;
}

std::string scheme_label(const Settings& scheme) { return scheme.front() + " " + scheme.back(); }

// The expected errors are those of an independent implementation of the same formulas.
TEST(Dissipative, MatchesTheReferenceErrors) {
  const std::array schemes{dissipative("corrected", "upwind"),
                           dissipative("corrected", "symmetric"),
                           dissipative("hybrid", "symmetric")};
  for (const auto& [problem, expected] : std::vector<std::pair<Settings, std::array<double, 3>>>{
           {{"grid.cells=400"}, {1.55e-3, 2.19e-3, 2.57e-3}},
           {expansion, {9.80e-3, 1.36e-2, 1.48e-2}},
           {tube("1, 0.75, 1", "0.125, 0, 0.1", 0.3, 0.2), {3.32e-3, 4.34e-3, 4.94e-3}},
           {tube("1, -2, 0.4", "1, 2, 0.4", 0.5, 0.15), {3.42e-3, 7.24e-3, 6.23e-3}},
           {tube("3.86, -0.81, 10.33", "1, -3.44, 1", 0.5, 1), {1.11e-2, 7.32e-3, 6.62e-3}},
           {tube("1, 0, 1000", "1, 0, 0.01", 0.5, 0.012), {6.18e-2, 7.69e-2, 8.96e-2}}}) {
    for (std::size_t i = 0; i < schemes.size(); ++i) {
      Evolution run = evolve(shock_tube, problem + schemes[i]);
      EXPECT_NEAR(run.errors["rho"].l1 / expected[i], 1, 0.1)
          << scheme_label(schemes[i]) << " " << problem.front();
      EXPECT_EQ(run.repairs, 0);
    }
  }
}

/// Quirk's (1994) plane shock at Mach 6, with every other line of cells a little denser.
const std::string quirks_duct = R"case(
  grid = { x = [0, 520], y = [0, 8], cells = [520, 8] }
  equation.type = "euler"
  boundary = { x = "outflow", y = "wall" }
  time.end = 83
  [initial]
  rho = "if(x < 10, 1512/205, 1.4)*(1 + 1e-6*sin(pi*y))"
  u = "if(x < 10, 175/36, 0)"
  p = "if(x < 10, 251/6, 1)"
)case";

TEST(Dissipative, KeepsAPlaneShockPlane) {
  for (const Settings& scheme :
       {dissipative("corrected", "upwind"), dissipative("hybrid", "symmetric")}) {
    const Evolution run = evolve(quirks_duct, scheme);
    double spread = 0;
    for_each_point(run.box(), [&](const Index3& point) {
      spread = std::max(spread, std::abs(run.at("rho", point) - run.at("rho", {point[0], 0, 0})));
    });
    EXPECT_LT(spread, 1e-4) << scheme_label(scheme);
  }
}

TEST(HighResolution, KeepsAContactAtRest) {
  std::vector<Settings> schemes = limited_variants();
  schemes.push_back(weno_scheme);
  for (const Settings& scheme : schemes) {
    const Settings contact = scheme + Settings{"initial.rho=if(x + y < 0.1, 7.3, 0.3)"};
    const Evolution run = evolve(gas_box(2), contact);
    const Evolution start = evolve(gas_box(2), contact + Settings{"time.steps=0"});
    for_each_point(run.box(), [&](const Index3& point) {
      ASSERT_NEAR(run.at("rho", point), start.at("rho", point), 1e-13) << scheme_label(scheme);
    });
  }
}

/// Burgers' equation, with the source that makes a wave through u = 0 its solution.
const std::string forced_scalar = R"case(
  grid.x = [0, 1]
  equation = { type = "conservation-law", flux = ["u^2/2"], manufactured = true }
  exact.u = "0.3 + sin(2*pi*(x - t))/2"
  boundary.all = "periodic"
  time.end = 0.3
)case";

const Settings forced_water{"equation.fields=[\"h\", \"m\"]",
                            R"(equation.flux=[["m", "m^2/h + h^2/2"]])",
                            R"x(exact={h="2 + sin(2*pi*(x - t))/2", m="cos(2*pi*x + t)"})x"};

TEST(HighResolution, IsSecondOrderForFormulas) {
  const Settings varying{R"x(equation.flux=["(2 + sin(2*pi*x + t))*(u + u^2/2)"])x"};
  for (const Settings& scheme : limited_variants()) {
    SCOPED_TRACE(scheme_label(scheme));
    EXPECT_GT(observed_order(forced_scalar, scheme, "u", 200), 1.85);
    EXPECT_GT(observed_order(forced_scalar, scheme + varying, "u", 200), 1.85);
    if (scheme.size() > 1) continue;
    EXPECT_GT(observed_order(forced_scalar, scheme + forced_water, "h", 200), 1.85);
  }
}

TEST(HighResolution, UniformSchemesAreSecondOrderAtExtremaToo) {
  for (const Settings& scheme :
       {dissipative("hybrid", "uniform"), dissipative("corrected", "uniform"),
        Settings{"scheme.name=uno2"}}) {
    EXPECT_GT(order_in_norm(forced_scalar, scheme + Settings{R"(equation.flux=["u"])"}, 200), 1.9)
        << scheme_label(scheme);
  }
}

/// With dt ∝ h^(5/3), so that the third-order steps do not hide it.
double weno_order(const std::string& text, const Settings& settings, const std::string& field) {
  const auto error = [&](int cells) {
    const Settings size{fmt::format("grid.cells={}", cells),
                        fmt::format("time.dt={}", std::pow(cells, -5. / 3))};
    return evolve(text, settings + weno_scheme + size).errors[field].l1;
  };
  return std::log2(error(40) / error(80));
}

TEST(Weno5, IsFifthOrder) {
  EXPECT_NEAR(weno_order(forced_scalar, {R"(equation.flux=["u"])"}, "u"), 5, 0.1);
  EXPECT_GT(weno_order(forced_scalar, {}, "u"), 4.8);
  EXPECT_GT(weno_order(forced_scalar, forced_water, "h"), 4.8);
  const Settings gas{
      R"(equation={type="euler", manufactured=true})", "grid.y=[0, 1]", "boundary.y=exact",
      "time.end=0.01",
      R"x(exact={rho="2 + sin(2*pi*x + 3*y - t)/2", u="cos(3*y + t)", v="sin(2*pi*x)/2", p="2 + y*cos(2*pi*x)"})x"};
  EXPECT_GT(weno_order(forced_scalar, gas, "rho"), 4.8);
}

TEST(Weno5, RefusesAStretchedGrid) {
  const Settings stretched{R"(grid.y={range=[0, 1], map="s*(1 + s)/2"})"};
  EXPECT_THAT(failure_of_run(gas_box(2), weno_scheme + stretched),
              testing::AllOf(testing::HasSubstr("status 2"), testing::HasSubstr("equal spacing")));
}

const std::string rough_scalar = R"case(
  grid = { x = [0, 1], cells = 64 }
  equation.type = "conservation-law"
  initial.u = "noise(seed)"
  boundary.all = "periodic"
  time.steps = 1
)case";

/// Calls `check(before, after)` for a step from rough or stepped data, under several fluxes.
template <class Check>
void for_rough_steps(const Settings& scheme, Check check) {
  for (const std::string flux : {"-u", "u^2/2", "u^3 - u"}) {
    for (int seed = 0; seed < 6; ++seed) {
      Settings run = scheme + Settings{fmt::format("equation.flux=[\"{}\"]", flux),
                                       fmt::format("parameters.seed={}", seed)};
      if (seed % 2 == 1) run.emplace_back("initial.u=1.7*x - 0.85 + noise(seed)/80");
      SCOPED_TRACE(fmt::format("{}, {}, seed {}", scheme_label(scheme), flux, seed));
      check(evolve(rough_scalar, run + Settings{"time.steps=0"}).fields["u"],
            evolve(rough_scalar, run).fields["u"]);
    }
  }
}

TEST(HighResolution, RaisesNoVariationUpToTheStatedCourantNumber) {
  const auto diminishes = [](const std::vector<double>& before, const std::vector<double>& after) {
    EXPECT_LE(periodic_variation(after), periodic_variation(before) + 1e-13);
  };
  for_rough_steps({"scheme.name=harten-tvd", "time.cfl=1"}, diminishes);
  for (const Settings& scheme : dissipative_variants) {
    if (scheme.back().ends_with("uniform")) continue;
    for_rough_steps(Settings{"time.cfl=0.5"} + scheme, diminishes);
  }
}

TEST(HighResolution, FluxCorrectionKeepsTheBoundsOfTheData) {
  for_rough_steps({"scheme.name=fct", "time.cfl=1"},
                  [](const std::vector<double>& before, const std::vector<double>& after) {
                    EXPECT_GE(std::ranges::min(after), std::ranges::min(before) - 1e-15);
                    EXPECT_LE(std::ranges::max(after), std::ranges::max(before) + 1e-15);
                  });
}

TEST(HighResolution, OpensATransonicRarefaction) {
  std::vector<Settings> schemes = limited_variants();
  schemes.push_back(weno_scheme);
  const Settings fan{"equation.manufactured=false", "boundary.all=outflow",
                     "initial.u=if(x < 0.5, -1, 1)", "exact.u=max(-1, min(1, (x - 0.5)/t))"};
  for (const Settings& scheme : schemes) {
    EXPECT_GT(observed_order(forced_scalar, fan + scheme, "u", 100), 0.85) << scheme_label(scheme);
  }
}

// The values ahead of the front, and their speeds, pass through every magnitude down to 0.
TEST(HighResolution, TakesAFrontIntoAStateWithNoSpeed) {
  const Settings flood{R"x(equation.flux=["u^2/(u^2 + (1 - u)^2/2)"])x", "boundary.all=outflow",
                       "initial.u=if(x < 0.2, 1, 0)", "time.steps=40"};
  for (const Settings& scheme : limited_variants()) {
    EXPECT_EQ(evolve(rough_scalar, flood + scheme).repairs, 0) << scheme_label(scheme);
  }
}

TEST(HighResolutionOnRanks, ShocksAreSensedAndRepairedAlike) {
  const Settings blast{"initial.p=if((x - 0.3)^2 + y^2 + (z + 0.4)^2 < 0.08, 1e5, 1)",
                       "initial.rho=2 + noise()", "boundary.z=periodic", "grid.cells=[13, 15, 11]"};
  for (const Settings& scheme :
       {dissipative("corrected", "upwind"), dissipative("hybrid", "uniform"), weno_scheme}) {
    expect_same_on_ranks(gas_box(3), blast + scheme,
                         {{3, {"grid.ranks=[1, 3, 1]"}}, {4, {"grid.ranks=[2, 1, 2]"}}});
  }
}

}  // namespace
}  // namespace courant::test::high_resolution_test
