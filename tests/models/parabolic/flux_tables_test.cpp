// The tables of Li and Sun, with their node J at index J − 1.
#include <gmock/gmock.h>

#include "models/comparisons.hpp"
#include "models/parabolic/flux_cases.hpp"

namespace courant::test::flux_tables_test {
namespace {

using namespace flux_cases;
using testing::HasSubstr;
using Values = std::vector<double>;

const Settings root_flux{"equation.flux=['2/3*u^1.5 - u']", "exact.u=9/(2 + exp(x/(2*eps)))^2",
                         "initial.u=9/(2 + exp(x/(2*eps)))^2"};
const Settings eleven_cells{"grid.cells=11", "time.dt=0.55*dx"};
const Settings central = by("central") + Settings{"time.dt=dx"};

void expect_row(const Settings& settings, const std::vector<Index>& nodes, const Values& published,
                double tolerance, Index steps) {
  SCOPED_TRACE(testing::PrintToString(settings));
  const Evolution run = evolve(shock, settings);
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    EXPECT_NEAR(run.at("u", {nodes[n] - 1, 0, 0}), published[n], tolerance) << "J = " << nodes[n];
  }
  EXPECT_EQ(run.steps, steps);
}

TEST(FluxTables, Table1) {
  const std::vector<Index> nodes{3, 4, 5, 6, 7, 8, 9};
  expect_row(central, nodes, {0.9998, 0.9818, 0.7319, 0, -0.7319, -0.9818, -0.9998}, 1e-4, 13);
  expect_row(southwell, nodes, {0.9964, 0.9735, 0.8135, 0, -0.8135, -0.9735, -0.9964}, 1e-4, 34);
  expect_row(gms1, nodes, {0.9951, 0.9647, 0.7624, 0, -0.7624, -0.9647, -0.9951}, 2e-4, 32);
  expect_row(gms2, nodes, {0.9951, 0.9646, 0.7618, -0.0008, -0.7619, -0.9646, -0.9950}, 5e-4, 32);
}

TEST(FluxTables, Table2) {
  const std::vector<Index> nodes{5, 6, 7, 8, 9, 10};
  expect_row(layer + central, nodes, {0.1354, 0.1555, 0.1830, 0.2234, 0.2887, 0.4152}, 1e-4, 87);
  expect_row(layer + southwell, nodes, {0.1448, 0.1696, 0.2042, 0.2563, 0.3432, 0.5158}, 1e-4, 160);
  expect_row(layer + gms1, nodes, {0.1431, 0.1670, 0.2004, 0.2504, 0.3339, 0.5010}, 1e-4, 165);
  expect_row(layer + gms2, nodes, {0.1433, 0.1673, 0.2008, 0.2512, 0.3353, 0.5039}, 1e-4, 165);
}

TEST(FluxTables, Table3) {
  const std::vector<Index> nodes{4, 5, 6, 7, 8};
  expect_row(root_flux + southwell, nodes, {1.990, 1.629, 1.002, 0.3735, 0.0843}, 1e-3, 32);
  expect_row(root_flux + gms1, nodes, {1.974, 1.604, 1.001, 0.4056, 0.1018}, 1e-3, 5);
  expect_row(root_flux + gms2, nodes, {1.974, 1.605, 1.000, 0.4053, 0.1017}, 1e-3, 4);
}

TEST(FluxTables, Table4) {
  const auto row = [](const Settings& scheme, const Values& values, double tolerance, Index steps) {
    expect_row(eleven_cells + scheme, {4, 5, 6, 7, 8, 9}, values, tolerance, steps);
  };
  row(southwell, {0.9845, 0.9069, 0.5036, -0.5036, -0.9069, -0.9845}, 1e-4, 36);
  for (const char* rule : {"a", "b1", "b2"}) {
    row(gms1 + turning(rule), {0.9795, 0.8796, 0.4266, -0.4267, -0.8796, -0.9795}, 2e-4, 31);
  }
  row(gms2, {0.9793, 0.8789, 0.4262, -0.4271, -0.8790, -0.9793}, 6e-4, 31);
  row(gms2 + turning("b1"), {0.9793, 0.8790, 0.4263, -0.4272, -0.8790, -0.9793}, 6e-4, 31);
  row(gms2 + turning("b2"), {0.9793, 0.8789, 0.4261, -0.4270, -0.8790, -0.9793}, 6e-4, 31);
}

TEST(FluxTables, Table5) {
  const auto row = [](const Settings& scheme, const Values& values, double tolerance, Index steps) {
    expect_row(root_flux + eleven_cells + scheme, {4, 5, 6, 7, 9, 10}, values, tolerance, steps);
  };
  row(southwell, {2.0458, 1.7874, 1.3106, 0.6901, 0.0551, 0.0106}, 2e-4, 29);
  row(gms1, {2.0350, 1.7688, 1.2967, 0.7043, 0.0654, 0.0131}, 2e-4, 2);
  row(gms1 + turning("b1"), {2.0350, 1.7688, 1.2967, 0.7041, 0.0653, 0.0131}, 2e-4, 2);
  row(gms1 + turning("b2"), {2.0350, 1.7687, 1.2966, 0.7044, 0.0654, 0.0131}, 2e-4, 2);
  row(gms2, {2.0350, 1.7688, 1.2967, 0.7043, 0.0654, 0.0132}, 2e-4, 3);
  row(gms2 + turning("b1"), {2.0350, 1.7689, 1.2969, 0.7042, 0.0654, 0.0133}, 3e-4, 2);
  row(gms2 + turning("b2"), {2.0350, 1.7688, 1.2966, 0.7044, 0.0654, 0.0132}, 2e-4, 3);
}

TEST(FluxTables, Table6) {
  const Evolution first = evolve(shock, central);
  std::string start = "initial.u=0";
  for (Index i = 0; i <= 10; ++i) {
    start += fmt::format(" + if(abs(50*x + 5 - {}) < 0.5, {}, 0)", i, first.at("u", {i, 0, 0}));
  }
  const std::vector<Index> nodes{4, 5, 6, 7, 8};
  const Settings once{start, "time.steps=1"};
  expect_row(gms1 + once, nodes, {0.9711, 0.7567, 0, -0.7567, -0.9711}, 1e-4, 1);
  expect_row(gms2 + once, nodes, {0.9711, 0.7566, -0.0002, -0.7565, -0.9710}, 1e-4, 1);
  expect_row(gms1 + Settings{start}, nodes, {0.9649, 0.7628, 0, -0.7628, -0.9649}, 3e-4, 13);
  expect_row(gms2 + Settings{start}, nodes, {0.9648, 0.7624, -0.0004, -0.7622, -0.9647}, 3e-4, 13);
  expect_row(by("central") + Settings{"grid.cells=20"}, {7, 9, 11}, {0.9673, 0.7557, 0}, 1e-4, 61);
  expect_row(southwell + Settings{"grid.cells=20", "time.dt=0.4*dx"}, {7, 9, 11},
             {0.9667, 0.7750, 0}, 1e-4, 80);
}

TEST(FluxTables, Table7) {
  const Settings system{"grid={ x = [0, 1], cells = 50 }",
                        "equation.fields=['u', 'v']",
                        "equation.flux=[['3*u + 4*v', '-2*u - 3*v']]",
                        "exact={ u = '-expm1(-x/eps)', v = 'expm1(-x/eps)' }",
                        "initial={ u = 'x', v = '-x' }",
                        "time.dt=0.2*dx",
                        "time.steady=0.001"};
  const Settings means = system + by("gms2") + Settings{"scheme.p=0", "scheme.shift=[-1, 1]"};
  const Evolution fitted = evolve(shock, means);
  const Evolution plain = evolve(shock, system + by("central"));
  const Values expected{0.86462, 0.98165, 0.99749, 0.99964};
  for (Index i = 1; i <= 4; ++i) {
    EXPECT_NEAR(fitted.at("u", {i, 0, 0}), expected[i - 1], 2e-5);
    EXPECT_NEAR(fitted.at("v", {i, 0, 0}), -expected[i - 1], 2e-5);
    EXPECT_NEAR(plain.at("u", {i, 0, 0}), 0.9999, 2e-4);
  }
  EXPECT_THAT(failure_of_run(shock, system + gms2), HasSubstr("cannot fit p"));
}

TEST(FluxTables, LayersIn2D) {
  const Settings square{"grid={ x = [0, 0.2], y = [0, 0.2], cells = [10, 10] }", "time.dt=dx/4",
                        "time.steady=1e-12", "initial.u=5*x"};
  const Settings logarithmic = by("gms2") + Settings{"scheme.p=0"};
  const Settings corner =
      square + Settings{"equation.flux=['u', 'u']", "exact.u=expm1((x + y)/eps)/expm1(0.4/eps)"};
  EXPECT_LT(largest_error(shock, corner + logarithmic), 1e-12);
  EXPECT_LT(largest_error(shock, corner + southwell), 1e-12);
  EXPECT_NEAR(largest_error(shock, corner + by("central")), 0.0183, 1e-4);

  const Settings along_x = square + Settings{"equation.flux=['u', 0]", "exact.u=5*x"};
  for (const auto& [scheme, expected] :
       {std::pair{logarithmic, Values{0.014912, 0.024697, 0.038001, 0.062155, 0.178400}},
        std::pair{southwell, Values{0.017805, 0.028510, 0.043818, 0.074020, 0.196623}}}) {
    const Evolution run = evolve(shock, along_x + scheme);
    for (Index n = 0; n < 5; ++n) EXPECT_NEAR(run.at("u", {5 + n, 5, 0}), expected[n], 1e-5);
  }
}

TEST(FluxTables, SteadyErrorsFallAtFourthOrder) {
  for (const auto& [problem, errors] :
       {std::pair{layer + by("central"), Values{8.49e-2, 2.08e-2, 4.74e-3, 1.16e-3}},
        std::pair{layer + gms1, Values{8.65e-4, 9.51e-5, 6.93e-6, 4.41e-7}},
        std::pair{layer + gms2, Values{3.83e-3, 3.72e-4, 2.39e-5, 1.57e-6}},
        std::pair{gms1, Values{1.12e-3, 8.68e-4, 1.49e-4, 2.08e-5}}}) {
    for (std::size_t level = 0; level < errors.size(); ++level) {
      const Settings grid{fmt::format("grid.cells={}", 10 << level), "scheme.name=implicit",
                          "time.dt=0.05", "time.steady=1e-9"};
      EXPECT_NEAR(largest_error(shock, problem + grid), errors[level], 0.02 * errors[level]);
    }
  }
}

}  // namespace
}  // namespace courant::test::flux_tables_test
